import "./filter/covariance";
import "./filter/dense-agreement";
import "./filter/dynamics";
import "./filter/measurements";
