import "./config/staging";
import "./link/fields";
import "./link/framing";
import "./math/algebra";
import "./math/quaternion";
import "./sensors/clock";
import "./sensors/gyro-asic";
import "./sensors/phase-errors";
