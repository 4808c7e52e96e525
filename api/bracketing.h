// An answer that consists of brackets, so that several attempts at it can be combined.
#pragma once

#include "api/result.h"

namespace abound::api {

class Bracketing : public Answer {
 public:
  virtual std::vector<Bracket*> brackets() = 0;
  // Takes what is better from an earlier answer of the same class, to the same query.
  virtual void absorb(const Bracketing& earlier) = 0;
  // For a result in doubles. The search was asked for points that are doubles already, except that
  // a coordinate may stand for a region that holds none.
  virtual void round_points() {}
};

}  // namespace abound::api
