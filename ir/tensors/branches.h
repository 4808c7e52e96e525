// Conditions and the choice between branches, with NumPy's broadcasting.
#pragma once

#include "ir/tensors/tensors.h"

namespace abound::ir::tensors {

// Builds a value when it is called. What that requires can then be tied to a condition.
using Branch = std::function<Value()>;

// The condition that a - b has one of these signs.
Value compare(Builder& builder, Signs signs, Value a, Value b);

// The branch's value, which needs to exist only where the condition holds. That is element by
// element as far as the branch is elementwise. A sum or a product of tensors needs all of its
// operand if the condition holds for any element.
Value guarded(Builder& builder, Value condition, const Branch& branch);

Value where(Builder& builder, Value condition, const Branch& then, const Branch& otherwise);
// The second condition needs a value only where the first does not decide.
Value both(Builder& builder, Value first, const Branch& second);
Value either(Builder& builder, Value first, const Branch& second);

// The scalar condition that every element holds.
Value all(Builder& builder, Value condition);

}  // namespace abound::ir::tensors
