// A problem as linear rows, in its variables and in one more column for each nonlinear operation.
#pragma once

#include "solvers/optimization/graph/curve.h"
#include "solvers/optimization/graph/propagator.h"

namespace abound::solvers::optimization {

class Lifting {
 public:
  using I = Interval<double>;
  // The constant plus each coefficient times its column, for some numbers from these intervals.
  struct Form {
    void add(const Form& other, const I& factor);

    std::vector<std::pair<std::uint32_t, I>> terms;  // In the order of the columns.
    I constant = zero<double>();
  };
  // At each point that counts, the form lies in `allowed`.
  struct Row {
    Form form;
    I allowed = I::whole();
    std::uint32_t column = 0;  // Of the operation that it stands for, if any.
  };
  struct Column {
    ir::Value node;
    std::vector<std::uint32_t> variables;  // Those of an operation.
    std::optional<Curve> curve;
    std::array<double, 2> hints = {};  // Where its argument was lately, which gets a tangent.
  };

  Lifting(const Problem<double>& problem, const Propagator<double>& ranges);

  // Makes the rows from the present ranges. Their number is always the same.
  void update();
  // How far an operation's column is from what the operation gives at these values of the columns.
  double violation(std::size_t column, std::span<const double> point) const;
  void take_hints(std::span<const double> point);
  const Form& objective() const { return forms_[flat_.results[0]]; }

  std::vector<Column> columns;  // The variables come first.
  std::vector<Row> rows;

 private:
  static constexpr std::size_t tangents = 6;

  std::optional<Form> linear_form(const ir::Node& node) const;
  Row& next_row(std::uint32_t column);
  void add_product(std::uint32_t column, ir::Value product, ir::Value a, ir::Value b);
  void add_function(std::uint32_t column, const ir::Node& node);
  void add_curve(std::uint32_t column);
  std::array<double, tangents> tangent_points(std::uint32_t column, const I& range) const;
  double value_at(ir::Value node, std::span<const double> point) const;
  void add_line(std::uint32_t column, ir::Value argument, double slope, const I& offset);

  const Problem<double>& problem_;
  const ir::Function& flat_;
  const Propagator<double>& ranges_;
  codegen::Compiler<double> compiler_{codegen::Engine::Interpreter};
  std::vector<Form> forms_;  // Of each node that every point that counts needs.
  std::size_t rows_made_ = 0;
};

}  // namespace abound::solvers::optimization
