import "./filter/covariance";
import "./filter/dense-agreement";
import "./filter/dynamics";
import "./filter/fix-update";
import "./filter/folds";
import "./filter/measurements";
import "./filter/split-epoch";
import "./filter/stated-values";
