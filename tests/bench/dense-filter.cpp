// The benchmark's yardstick: the thesis's 33-state filter as a textbook writes it, on Eigen.
// It is timed on the filter's algebra alone; its matrices and measurements are made beforehand.
//
// Built with -DSATELLITES=N, it has correlated states for N satellites in place of six.
// Usage: dense-filter TICKS. Prints one JSON document.
#include <Eigen/Dense>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <random>
#include <vector>

#ifndef SATELLITES
#define SATELLITES 6
#endif

namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
template <int Rows, int Columns>
using Matrix = Eigen::Matrix<double, Rows, Columns>;

constexpr int ATTITUDE = 0, RATE = 3, GYRO_BIAS = 6, LINE_BIAS = 9, LENGTH = 12, CORRELATED = 15;
constexpr int PHASES = 3 * SATELLITES, STATES = CORRELATED + PHASES, TICKS_PER_EPOCH = 20;
constexpr double TICK_S = 0.5, ORBIT_RATE_RAD_S = 1.04e-3, RAD_PER_DEG = EIGEN_PI / 180;
constexpr double GYRO_NOISE_RAD_S = 1.03e-4, WHITE_NOISE_M = 5e-3, TORQUE_NOISE = 1.5e-4;

using State = Matrix<STATES, 1>;
using Square = Matrix<STATES, STATES>;

template <int Rows>
struct Measurement {
  Matrix<Rows, STATES> H = Matrix<Rows, STATES>::Zero();
  Matrix<Rows, 1> z;
};

struct Filter {
  State x = State::Zero();
  Square P;

  void propagate(const Square& F, const State& q) {
    x = F * x;
    Square FP;
    FP.noalias() = F * P;
    P.noalias() = FP * F.transpose();
    P.diagonal() += q;
  }

  // Joseph form: P = (I - KH) P (I - KH)' + K R K'.
  template <int Rows>
  void update(const Measurement<Rows>& m, const Matrix<Rows, Rows>& R) {
    Matrix<STATES, Rows> PHt, K, KR;
    PHt.noalias() = P * m.H.transpose();
    Matrix<Rows, Rows> S = R;
    S.noalias() += m.H * PHt;
    if constexpr (Rows <= 4) K.noalias() = PHt * S.inverse();
    else K = S.llt().solve(PHt.transpose()).transpose();
    const Matrix<Rows, 1> innovation = m.z - m.H * x;
    x.noalias() += K * innovation;

    Square A = Square::Identity(), AP;
    A.noalias() -= K * m.H;
    AP.noalias() = A * P;
    P.noalias() = AP * A.transpose();
    KR.noalias() = K * R;
    P.noalias() += KR * K.transpose();
  }
};

Matrix3d cross(const Vector3d& v) {
  return (Matrix3d() << 0, -v.z(), v.y(), v.z(), 0, -v.x(), -v.y(), v.x(), 0).finished();
}

// The linear error model of a nadir-pointing spacecraft, with the default scenario's values.
struct Model {
  Square F = Square::Identity();
  State q = State::Zero(), initialVariance;
  Matrix3d gyroR = Matrix3d::Identity() * std::pow(GYRO_NOISE_RAD_S, 2);
  Matrix<PHASES, PHASES> phaseR = Matrix<PHASES, PHASES>::Zero();

  Model() {
    const Vector3d omega(0, -ORBIT_RATE_RAD_S, 0), inertia(4.5, 5.5, 1.8);
    const Matrix3d J = inertia.asDiagonal();
    F.block<3, 3>(ATTITUDE, ATTITUDE) -= cross(omega) * TICK_S;
    F.block<3, 3>(ATTITUDE, RATE) = Matrix3d::Identity() * TICK_S;
    F.block<3, 3>(RATE, RATE) += J.inverse() * (cross(J * omega) - cross(omega) * J) * TICK_S;
    q.segment<3>(RATE) = (TORQUE_NOISE / inertia.array()).square() * TICK_S;
    initialVariance.segment<3>(ATTITUDE).fill(std::pow(RAD_PER_DEG, 2));
    initialVariance.segment<3>(RATE).fill(std::pow(0.1 * RAD_PER_DEG, 2));
    markov(GYRO_BIAS, 3, 5 * RAD_PER_DEG / 3600, 8 * 3600);
    markov(LINE_BIAS, 3, 1.3e-3, 3000);
    markov(LENGTH, 3, 1e-3, 3000);
    markov(CORRELATED, PHASES, 5.5e-3, 60);
    for (int at = 0; at < PHASES; at += 3) {
      phaseR.block<3, 3>(at, at) =
          (Matrix3d::Ones() + Matrix3d::Identity()) * std::pow(WHITE_NOISE_M, 2) / 2;
    }
  }

  void markov(int first, int count, double sigma, double tau_s) {
    const double decay = std::exp(-TICK_S / tau_s);
    F.diagonal().segment(first, count).fill(decay);
    q.segment(first, count).fill(sigma * sigma * (1 - decay * decay));
    initialVariance.segment(first, count).fill(sigma * sigma);
  }
};

template <int Rows>
Matrix<Rows, 1> gaussian() {
  static std::mt19937_64 generator(1);
  static std::normal_distribution<double> normal;
  return Matrix<Rows, 1>::NullaryExpr([] { return normal(generator); });
}

Measurement<PHASES> observePhases(const Model& model, const State& truth, double time_s) {
  const double h_m = std::sqrt(0.5);
  const Vector3d baselines_m[] = {{h_m, h_m, 0}, {2 * h_m, 0, 0}, {h_m, -h_m, 0}};
  Measurement<PHASES> m;
  for (int row = 0; row < PHASES; row++) {
    const int channel = row / 3, baseline = row % 3;
    const double azimuth_rad = 2.4 * channel + ORBIT_RATE_RAD_S * time_s;
    const double elevation_rad = (20 + 11 * (channel % 6)) * RAD_PER_DEG;
    const Vector3d sight(std::cos(elevation_rad) * std::cos(azimuth_rad),
                         std::cos(elevation_rad) * std::sin(azimuth_rad), -std::sin(elevation_rad));
    m.H.block<1, 3>(row, ATTITUDE) = baselines_m[baseline].cross(sight);
    m.H(row, LENGTH + baseline) = baselines_m[baseline].normalized().dot(sight);
    m.H(row, LINE_BIAS + baseline) = m.H(row, CORRELATED + row) = 1;
  }
  m.z = m.H * truth + model.phaseR.llt().matrixL() * gaussian<PHASES>();
  return m;
}

}  // namespace

int main(int argc, char** argv) {
  const int ticks = argc == 2 ? std::atoi(argv[1]) : 0;
  if (ticks < TICKS_PER_EPOCH) {
    std::fprintf(stderr, "usage: dense-filter TICKS, at least %d\n", TICKS_PER_EPOCH);
    return 2;
  }
  const Model model;
  Measurement<3> gyro;
  gyro.H.block<3, 3>(0, RATE).setIdentity();
  gyro.H.block<3, 3>(0, GYRO_BIAS).setIdentity();

  std::vector<Vector3d> rates, trueAttitudes;
  std::vector<Measurement<PHASES>> epochs;
  State truth = model.initialVariance.cwiseSqrt().cwiseProduct(gaussian<STATES>());
  for (int tick = 1; tick <= ticks; tick++) {
    truth = model.F * truth + model.q.cwiseSqrt().cwiseProduct(gaussian<STATES>());
    rates.push_back(gyro.H * truth + GYRO_NOISE_RAD_S * gaussian<3>());
    if (tick % TICKS_PER_EPOCH != 0) continue;
    epochs.push_back(observePhases(model, truth, tick * TICK_S));
    trueAttitudes.push_back(truth.segment<3>(ATTITUDE));
  }

  Filter filter;
  filter.P = model.initialVariance.asDiagonal();
  double squaredError_rad2 = 0, nees = 0;
  const auto start = std::chrono::steady_clock::now();
  for (int tick = 1; tick <= ticks; tick++) {
    filter.propagate(model.F, model.q);
    gyro.z = rates[tick - 1];
    filter.update(gyro, model.gyroR);
    if (tick % TICKS_PER_EPOCH != 0) continue;
    const int epoch = tick / TICKS_PER_EPOCH - 1;
    filter.update(epochs[epoch], model.phaseR);
    const Vector3d error_rad = trueAttitudes[epoch] - filter.x.segment<3>(ATTITUDE);
    squaredError_rad2 += error_rad.squaredNorm();
    nees += error_rad.dot(filter.P.block<3, 3>(ATTITUDE, ATTITUDE).inverse() * error_rad);
  }
  const std::chrono::duration<double, std::micro> took = std::chrono::steady_clock::now() - start;

  std::printf("{\"tick_us\": %g, \"rss_deg\": %g, \"nees_attitude\": %g, \"eigen\": \"%d.%d.%d\"}\n",
              took.count() / ticks, std::sqrt(squaredError_rad2 / epochs.size()) / RAD_PER_DEG,
              nees / epochs.size(), EIGEN_WORLD_VERSION, EIGEN_MAJOR_VERSION, EIGEN_MINOR_VERSION);
}
