#include <gtest/gtest.h>

#include <algorithm>

#include "ir/builder.h"
#include "ir/lower.h"
#include "ir/text.h"
#include "ir/transforms.h"

namespace abound::ir {
namespace {

// sum(softplus(A @ w)^2) / x + a, with every kind of attribute.
Function tensor_function(std::int64_t rows) {
  Builder builder;
  builder.location = {0, 3, 7};
  Value w = builder.variable("w", {2});
  Value x = builder.variable("x");
  Value a = builder.given("a");
  std::vector<Rational> elements;
  elements.reserve(2 * rows);
  for (std::int64_t i = 0; i < 2 * rows; ++i) elements.push_back(Rational(i) / 3);
  Value matrix = builder.tensor(Data::from(elements), {rows, 2});
  Value hidden =
      builder.apply(Elementary::Softplus, builder.matmul(matrix, w, {1, rows, 2, 1}, {rows}));
  Value sum = builder.scatter(builder.mul(hidden, hidden), straight_walk(0, rows, 0), {});
  return builder.finish(builder.add(builder.div(sum, x), a));
}

TEST(Monomials, ComeInTheOrderOfTheKernelInterface) {
  std::vector<std::vector<int>> powers;
  for (const Monomial& monomial : all_monomials(2, 2)) powers.push_back(dense_powers(monomial, 2));
  EXPECT_EQ(powers,
            (std::vector<std::vector<int>>{{0, 0}, {1, 0}, {0, 1}, {2, 0}, {1, 1}, {0, 2}}));
  std::vector<Monomial> many = all_monomials(4, 5);
  EXPECT_EQ(std::ssize(many), count_monomials(4, 5));
  EXPECT_TRUE(std::ranges::is_sorted(many, precedes));
}

TEST(Text, ReadsBackWhatEachPassWrites) {
  Function function = tensor_function(3);
  for (const Function& each : {function, gradient(function), *scalarize(function, 100),
                               along_direction(function, true), at_given_point(function)}) {
    // The parser gives a node that has no place its place in the text.
    Function placed = each;
    for (Node& node : placed.nodes) node.location = {0, 3, 7};
    EXPECT_EQ(to_string(parse(to_string(placed))), to_string(placed));
  }
}

TEST(Lowering, DoesNotGrowWithTheSizeOfATensor) {
  auto size = [](std::int64_t rows) {
    return lower(tensor_function(rows), {}).instructions.size();
  };
  EXPECT_EQ(size(3'000), size(30'000));
}

TEST(Lowering, LeavesOutTermsThatAreAlwaysZero) {
  Builder builder;
  Value x = builder.variable("x");
  Value y = builder.variable("y");
  Function function = builder.finish(builder.add(builder.apply(Elementary::Exp, x), y));
  EXPECT_EQ(lower(function, {.degree = 3}).layout.terms.size(), 5);
  EXPECT_EQ(lower(function, {.degree = 3, .reader = Reader::Kernel}).layout.terms.size(), 10);
}

TEST(Builder, KeepsTwoUnknownsApart) {
  Builder builder;
  auto unknown = [&] { return builder.unknown(builder.constant(0), builder.constant(1)); };
  Value first = unknown();
  EXPECT_FALSE(builder.exact(builder.sub(first, unknown())));
  EXPECT_EQ(builder.exact(builder.sub(first, first)), Rational(0));
}

TEST(Parts, ShareNoVariableAndKeepScalesAndRequirements) {
  std::vector<Part> parts = independent_parts(parse(R"(
    variable w [4]
    %a = variable 0
    %b = variable 1
    %d = variable 3
    %three = constant 3
    %ad = mul %a, %d
    %defined = require log %b
    %log = apply log %b
    %difference = sub %ad, %log
    %shifted = add %difference, %three
    %scaled = div %shifted, %three
    return %scaled)"));
  ASSERT_EQ(parts.size(), 2);
  std::ranges::sort(parts, {}, &Part::variables);
  EXPECT_EQ(parts[0].variables, (std::vector<std::uint32_t>{0, 3}));
  EXPECT_EQ(parts[1].variables, std::vector<std::uint32_t>{1});
  auto count = [&](std::size_t part, Op op) {
    return std::ranges::count(parts[part].function.nodes, op, &Node::op);
  };
  EXPECT_EQ(count(0, Op::Add) + count(1, Op::Add) + count(1, Op::Sub), 1);
  EXPECT_EQ(count(0, Op::Div) + count(1, Op::Div), 2);
  EXPECT_EQ(count(0, Op::Require), 0);
  EXPECT_EQ(count(1, Op::Require), 1);
}

}  // namespace
}  // namespace abound::ir
