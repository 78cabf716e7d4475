import "./ambiguity/attitude-search";
import "./ambiguity/point-solution";
import "./ambiguity/sphere-search";
import "./navigation/channels";
import "./navigation/gps-orbit";
import "./navigation/orbit";
import "./navigation/position-fix";
