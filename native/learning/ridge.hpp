// Ridge regression with sparse rows and a free constant, by preconditioned conjugate gradients.
#pragma once

#include <cstdint>
#include <vector>

namespace hcp {

class Ridge {
 public:
  // The first `quantities` inputs have any scale, so their penalty is relative to their variance.
  Ridge(int inputs, int quantities) : column_of_(inputs, -1), quantities_(quantities) {}

  void clear();
  void add(int input, double value);
  void end_row(double target);

  // Adds the fit to `weights`. Returns its constant.
  double solve(double penalty, std::vector<double>& weights, std::int64_t& work);

 private:
  struct Term {
    int column;
    double value;
  };

  double multiply(const std::vector<double>& by_column, std::vector<double>& by_row) const;
  void add_transposed(const std::vector<double>& by_row, std::vector<double>& by_column) const;

  std::vector<int> column_of_;  // by input; only those that occur get a column
  std::vector<int> inputs_;
  const int quantities_;
  std::vector<Term> terms_;
  std::vector<std::size_t> row_ends_;
  std::vector<double> targets_;
};

}  // namespace hcp
