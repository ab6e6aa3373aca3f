#include "portfolio.hpp"

#include <cfenv>
#include <cmath>
#include <gecode/float.hh>
#include <gecode/int.hh>

namespace hcp::baselines {
namespace {

using namespace Gecode;

// Gecode's linear constraints round outward, so a difference of infinities must not arise.
constexpr double kHuge = 1e100;
constexpr double kLeastImprovement = 1e-9;  // relative

class PortfolioModel : public Space {
 public:
  explicit PortfolioModel(const PortfolioInstance& instance)
      : bought_(*this, static_cast<int>(instance.price.size()), 0, 1), worth_(new_real()) {
    linear(*this, IntArgs(instance.price), bought_, IRT_LQ, instance.budget);
    branch(*this, bought_, BOOL_VAR_NONE(), BOOL_VAL_MAX());
    FloatValArgs weights;
    FloatVarArgs values;
    for (const Term& term : instance.terms) {
      FloatVar value = total_of(term);
      if (term.degree > 1) value = signed_root(value, term.degree);
      if (term.degree > 1 && instance.floored) value = floor_of(value);
      weights << term.weight;
      values << value;
    }
    linear(*this, weights, values, FRT_EQ, worth_);
  }

  PortfolioModel(PortfolioModel& other) : Space(other) {
    bought_.update(*this, other.bought_);
    worth_.update(*this, other.worth_);
  }

  Space* copy() override { return new PortfolioModel(*this); }

  void constrain(const Space& best) override {
    const double worth = static_cast<const PortfolioModel&>(best).worth_.max();
    rel(*this, worth_, FRT_GQ, worth + kLeastImprovement * (1 + std::abs(worth)));
  }

  double objective() const { return worth_.med(); }

  std::vector<int> solution() const {
    std::vector<int> rows;
    for (int asset = 0; asset < bought_.size(); ++asset) {
      if (bought_[asset].one()) rows.push_back(asset);
    }
    return rows;
  }

 private:
  FloatVar new_real() { return FloatVar(*this, -kHuge, kHuge); }
  IntVar new_integer() { return IntVar(*this, Int::Limits::min, Int::Limits::max); }

  FloatVar as_real(IntVar whole) {
    FloatVar real(*this, whole.min(), whole.max());
    channel(*this, real, whole);
    return real;
  }

  FloatVar sum(const std::vector<double>& weights, FloatVarArgs terms, double offset = 0) {
    FloatVar total = new_real();
    FloatValArgs coefficients(weights.begin(), weights.end());
    linear(*this, coefficients << -1.0, terms << total, FRT_EQ, -offset);
    return total;
  }

  // The sum is over integers, because Gecode's long sums of floats are very slow.
  FloatVar total_of(const Term& term) {
    const IntVar total = new_integer();
    linear(*this, IntArgs(term.figures), bought_, IRT_EQ, total);
    return sum({term.unit}, {as_real(total)}, term.offset);
  }

  // Gecode takes roots of figures that are not negative only.
  FloatVar signed_root(FloatVar total, int degree) {
    if (degree == 4) return positive_root(positive_root(total, 2), 2);
    if (degree == 2) return positive_root(total, degree);
    const FloatVar opposite = sum({-1.0}, {total});
    return sum({1.0, -1.0}, {positive_root(total, degree), positive_root(opposite, degree)});
  }

  FloatVar positive_root(FloatVar total, int degree) {
    FloatVar part(*this, 0, kHuge), root(*this, 0, std::pow(kHuge, 1.0 / degree));
    max(*this, total, FloatVar(*this, 0, 0), part);
    if (degree == 2) {
      sqrt(*this, part, root);  // much quicker than the general root
    } else {
      nroot(*this, part, degree, root);
    }
    return root;
  }

  FloatVar floor_of(FloatVar value) {
    const IntVar whole = new_integer();
    const FloatVar floor = as_real(whole);
    dom(*this, sum({1.0, -1.0}, {value, floor}), 0.0, 1.0);
    branch(*this, whole, INT_VAL_MIN());
    return floor;
  }

  BoolVarArray bought_;
  FloatVar worth_;
};

// Gecode's float module leaves the processor rounding upward, which would affect all later work.
struct RoundingGuard {
  const int mode = std::fegetround();
  ~RoundingGuard() { std::fesetround(mode); }
};

}  // namespace

Outcome solve_portfolio(const PortfolioInstance& instance, const Limits& limits) {
  const RoundingGuard guard;
  return optimise<PortfolioModel>(instance, limits);
}

}  // namespace hcp::baselines
