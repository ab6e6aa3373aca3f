#include "ridge.hpp"

#include <algorithm>
#include <numeric>

namespace hcp {
namespace {

double dot(const std::vector<double>& a, const std::vector<double>& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

// Returns the mean that it took away.
double centre(std::vector<double>& values) {
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / values.size();
  for (double& value : values) value -= mean;
  return mean;
}

}  // namespace

void Ridge::clear() {
  for (int input : inputs_) column_of_[input] = -1;
  inputs_.clear();
  terms_.clear();
  row_ends_.clear();
  targets_.clear();
}

void Ridge::add(int input, double value) {
  if (column_of_[input] < 0) {
    column_of_[input] = static_cast<int>(inputs_.size());
    inputs_.push_back(input);
  }
  terms_.push_back({column_of_[input], value});
}

void Ridge::end_row(double target) {
  row_ends_.push_back(terms_.size());
  targets_.push_back(target);
}

// The product is centred, and its mean returned.
double Ridge::multiply(const std::vector<double>& by_column, std::vector<double>& by_row) const {
  std::size_t term = 0;
  for (std::size_t row = 0; row < row_ends_.size(); ++row) {
    double sum = 0;
    for (; term < row_ends_[row]; ++term)
      sum += terms_[term].value * by_column[terms_[term].column];
    by_row[row] = sum;
  }
  return centre(by_row);
}

void Ridge::add_transposed(const std::vector<double>& by_row,
                           std::vector<double>& by_column) const {
  std::size_t term = 0;
  for (std::size_t row = 0; row < row_ends_.size(); ++row) {
    for (; term < row_ends_[row]; ++term) {
      by_column[terms_[term].column] += terms_[term].value * by_row[row];
    }
  }
}

double Ridge::solve(double penalty, std::vector<double>& weights, std::int64_t& work) {
  constexpr int kMostIterations = 10;
  const std::size_t columns = inputs_.size(), rows = targets_.size();
  std::vector<double> sums(columns), penalties(columns), diagonal(columns);
  for (const Term& term : terms_) {
    sums[term.column] += term.value;
    diagonal[term.column] += term.value * term.value;
  }
  for (std::size_t column = 0; column < columns; ++column) {
    const double spread = std::max(diagonal[column] - sums[column] * sums[column] / rows, 0.0);
    const bool is_quantity = inputs_[column] < quantities_;
    penalties[column] = is_quantity ? penalty * spread / rows + 1e-200 : penalty;
    diagonal[column] = spread + penalties[column];
  }

  const double mean_target = centre(targets_);
  std::vector<double> fit(columns), residual(columns), direction(columns), image(columns);
  std::vector<double> by_row(rows);
  add_transposed(targets_, residual);
  double first = 0, last = 0;
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    for (std::size_t i = 0; i < columns; ++i) image[i] = residual[i] / diagonal[i];
    const double size = dot(residual, image);
    if (iteration == 0) first = size;
    if (!(size > 1e-4 * first)) break;
    const double kept = iteration == 0 ? 0 : size / last;
    last = size;
    for (std::size_t i = 0; i < columns; ++i) {
      direction[i] = image[i] + kept * direction[i];
      image[i] = penalties[i] * direction[i];
    }
    multiply(direction, by_row);
    add_transposed(by_row, image);
    const double length = size / dot(direction, image);
    for (std::size_t i = 0; i < columns; ++i) {
      fit[i] += length * direction[i];
      residual[i] -= length * image[i];
    }
    work += 3 * terms_.size() / 2 + 4 * columns + 8 * rows;
  }
  for (std::size_t i = 0; i < columns; ++i) weights[inputs_[i]] += fit[i];
  return mean_target - multiply(fit, by_row);
}

}  // namespace hcp
