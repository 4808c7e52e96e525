// Queries that are made without source text, and may be made wrongly.
#include "api/run.h"

#include <gtest/gtest.h>

#include <set>

#include "ir/builder.h"

namespace abound::api {
namespace {

ir::Function exponential(const ir::Shape& shape = {}) {
  ir::Builder builder;
  return builder.finish(builder.apply(ir::Elementary::Exp, builder.variable("x", shape)));
}

const Region unit = {{constant(0), constant(1)}};

std::string refusal_of(const Query& query) {
  try {
    run(query);
  } catch (const ir::Error& error) {
    return error.what();
  }
  return "none";
}

TEST(Run, IntegratesAFunctionFromTheBuilder) {
  const Result result = run(Integrate{exponential(), unit});
  const Bracket& value = result.as<Integral>().value;
  // e - 1 lies between these two doubles.
  EXPECT_TRUE(value.lo() <= 0x1.b7e151628aed2p+0 && value.hi >= 0x1.b7e151628aed3p+0);
  EXPECT_TRUE(width(value) < 2e-9);
  EXPECT_THROW(result.as<Optimum>(), std::bad_cast);
}

TEST(Run, RefusesPartsThatDoNotFit) {
  EXPECT_EQ(refusal_of(Minimize{}), "minimize needs a function");
  EXPECT_EQ(refusal_of(Minimize{exponential()}), "minimize needs one region for each variable");
  EXPECT_EQ(refusal_of(Range{exponential({2}), unit}), "range needs a scalar function");
  EXPECT_EQ(refusal_of(Descend{exponential(), unit}), "descend needs a start for each variable");
  EXPECT_EQ(refusal_of(Print{exponential()}), "print needs a constant");
  EXPECT_EQ(refusal_of(Jensen{exponential()}), "uniform needs the arguments a, b");
  EXPECT_EQ(refusal_of(Maximize{exponential(), unit, {{exponential({3})}}}),
            "maximize needs constraints in the variables of its function");
}

TEST(Run, ACallSharesTheCodeOfItsKernel) {
  const Kernel kernel{"k", std::make_shared<const ir::Function>(exponential())};
  const Context context;
  const ir::LowerOptions lowering = lower_options({}, ir::Reader::Person);
  const KernelCache::Code code =
      context.kernels->compiled(kernel.function, lowering, context.engine);
  EXPECT_EQ(run(Call{kernel, unit}, context).as<Enclosure>().slots.size(), code->layout().slots());
  EXPECT_EQ(context.kernels->compiled(kernel.function, lowering, context.engine), code);
}

TEST(Run, ASearchThatIsCancelledGivesWhatItHas) {
  std::atomic<bool> cancel = false;
  const Context context{.cancel = &cancel,
                        .on_progress = [&](const solvers::Progress&) { cancel = true; }};
  const Options many_cells = {.cells = 1'000'000'000};
  const Result result = run(Integrate{exponential(), unit, {}, many_cells}, context);
  EXPECT_EQ(result.outcome.status, solvers::Status::Budget);
  EXPECT_EQ(result.outcome.stop, solvers::Stop::Interrupt);
  const Bracket& value = result.as<Integral>().value;
  EXPECT_TRUE(value.lo() >= 1.0 && value.lo() < 1.718 && value.hi > 1.719 && value.hi < 2.72);
}

TEST(Run, AnotherQueryThatIsCancelledThrows) {
  const std::atomic<bool> cancel = true;
  const Options long_work = {.degree = 64, .precision = 16384};
  EXPECT_THROW(run(Bound{exponential(), unit, long_work}, {.cancel = &cancel}), runtime::Cancelled);
}

TEST(Catalog, FollowsTheOrderOfTheKinds) {
  ASSERT_EQ(query_forms().size(), std::variant_size_v<Query::variant>);
  const Kernel kernel{"k", std::make_shared<const ir::Function>(exponential())};
  std::set<std::string_view> keywords;
  for (const QueryForm& form : query_forms()) {
    Clauses clauses{.function = exponential(), .kernel = &kernel};
    clauses.distribution.arguments = {constant(0), constant(1)};
    const Query query = form.make(std::move(clauses));
    EXPECT_EQ(&view(query).form, &form) << form.keyword;
    EXPECT_TRUE(form.example.starts_with(form.keyword));
    EXPECT_TRUE(keywords.insert(form.keyword).second);
  }
}

}  // namespace
}  // namespace abound::api
