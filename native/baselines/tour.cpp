#include "tour.hpp"

#include <gecode/int.hh>
#include <gecode/minimodel.hh>

namespace hcp::baselines {
namespace {

using namespace Gecode;

class TourModel : public IntMinimizeSpace {
 public:
  explicit TourModel(const TourInstance& instance)
      : path_(*this, size_of(instance), 0, size_of(instance) - 1), cost_(new_figure()) {
    const int size = path_.size();
    IntVarArgs next(*this, size, 0, size - 1), leg_costs(size), leg_times(size);
    circuit(*this, next, IPL_DOM);
    for (int stop = 0; stop < size; ++stop) {
      leg_costs[stop] = look_up(IntArgs(instance.cost[stop]), next[stop]);
      leg_times[stop] = look_up(IntArgs(instance.travel[stop]), next[stop]);
    }
    linear(*this, leg_costs, IRT_EQ, cost_);
    follow(next);
    keep_windows(instance, leg_times);
    branch_by_deadline(instance.close);
  }

  TourModel(TourModel& other) : IntMinimizeSpace(other) {
    path_.update(*this, other.path_);
    cost_.update(*this, other.cost_);
  }

  Space* copy() override { return new TourModel(*this); }
  IntVar cost() const override { return cost_; }
  double objective() const { return cost_.val(); }

  std::vector<int> solution() const {
    std::vector<int> customers;
    for (int place = 0; place + 1 < path_.size(); ++place) customers.push_back(path_[place].val());
    return customers;
  }

 private:
  static int size_of(const TourInstance& instance) {
    return static_cast<int>(instance.open.size());
  }

  IntVar new_figure() { return IntVar(*this, 0, Int::Limits::max); }

  template <class Table>
  IntVar look_up(const Table& table, IntVar index) {
    IntVar value = new_figure();
    element(*this, table, index, value);
    return value;
  }

  void follow(const IntVarArgs& next) {
    distinct(*this, path_, IPL_DOM);
    rel(*this, path_[0], IRT_EQ, next[0], IPL_DOM);
    rel(*this, path_[path_.size() - 1], IRT_EQ, 0);
    for (int place = 1; place < path_.size(); ++place) {
      element(*this, next, path_[place - 1], path_[place], IPL_DOM);
    }
  }

  void keep_windows(const TourInstance& instance, const IntVarArgs& leg_times) {
    const IntSharedArray opens{IntArgs(instance.open)}, closes{IntArgs(instance.close)};
    IntVarArgs starts;
    for (int place = 0; place < path_.size(); ++place) {
      IntVar arrival = leg_times[0];
      if (place > 0) {
        IntVar leg = new_figure();
        element(*this, leg_times, path_[place - 1], leg, IPL_BND);
        arrival = expr(*this, starts[place - 1] + leg);
      }
      starts << expr(*this, max(arrival, look_up(opens, path_[place])));
      rel(*this, starts[place], IRT_LQ, look_up(closes, path_[place]));
    }
    rel(*this, starts, IRT_LQ);
  }

  void branch_by_deadline(const std::vector<int>& close) {
    const auto most_urgent = [&close](const Space&, IntVar place, int) {
      int best = place.min();
      for (IntVarValues stop(place); stop(); ++stop) {
        if (close[stop.val()] < close[best]) best = stop.val();
      }
      return best;
    };
    branch(*this, path_, INT_VAR_NONE(), INT_VAL(most_urgent));
  }

  IntVarArray path_;  // the customers in order, then the depot
  IntVar cost_;
};

}  // namespace

Outcome solve_tour(const TourInstance& instance, const Limits& limits) {
  return optimise<TourModel>(instance, limits);
}

}  // namespace hcp::baselines
