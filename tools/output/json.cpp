#include <cmath>
#include <nlohmann/json.hpp>

#include "tools/output/notation.h"
#include "tools/output/output.h"

namespace abound::tools {
namespace {

using Json = nlohmann::ordered_json;
using runtime::Rounding;

// In the order of solvers::Status and solvers::Stop.
constexpr const char* status_names[] = {"ok",     "budget",  "infeasible",
                                        "proved", "refuted", "unknown"};
constexpr const char* stop_names[] = {"none", "timeout", "interrupt", "memory", "precision"};

Json number(double x) {
  if (std::isinf(x)) return x > 0 ? "inf" : "-inf";
  return x == 0 ? 0.0 : x;
}

Json interval(const Interval<double>& x) { return Json::array({number(x.lo()), number(x.hi)}); }

// Writes one result. Long arrays go out an element at a time, so they are never whole in memory.
class Writer {
 public:
  Writer(const Result& result, const std::function<void(std::string_view)>& write)
      : result_(result),
        query_(*result.query),
        function_(definition_of(query_).function),
        write_(write) {}

  void write_object(const std::string& file) {
    const solvers::Outcome& outcome = result_.outcome;
    field("query", frontend::keyword(query_.kind));
    field("file", file);
    field("line", query_.location.line);
    field("status", status_names[static_cast<int>(outcome.status)]);
    if (!result_.met_goal() && outcome.stop != solvers::Stop::None) {
      field("reason", stop_names[static_cast<int>(outcome.stop)]);
    }
    field("defined", !outcome.doubt);
    field("engine", result_.used_jit ? "jit" : "interp");
    field("seconds", result_.seconds);
    std::visit([this](const auto& answer) { fields(answer); }, result_.answer);
    if (query_.options.trace) {
      array("trace", result_.history.size(), [&](std::size_t i) {
        const solvers::Progress& progress = result_.history[i];
        return Json{{unit_of_work(query_.kind), progress.work},
                    {"bracket", interval(progress.bracket)}};
      });
    }
    write_(buffer_ + "}\n");
  }

 private:
  void fields(const answer::Enclosure& enclosure) {
    const ir::Layout& layout = enclosure.layout;
    if (query_.kernel) field("name", query_.name);
    names("variables", function_.variables);
    array("center", layout.variables, [&](std::size_t v) { return number(enclosure.center[v]); });
    array("region", layout.variables, [&](std::size_t v) {
      return bracket({result_.lower_ends[v].neg_lo, result_.upper_ends[v].hi});
    });
    field("degree", layout.degree);
    if (enclosure.slack) field("slack", number(*enclosure.slack));
    field("shape", function_.shape);
    key("outputs");
    for (std::size_t o = 0; o < layout.outputs; ++o) {
      buffer_ += o == 0 ? "[" : ",";
      is_first_field_ = true;
      field("range", element(enclosure.slots, layout.range_slot(o)));
      array("terms", layout.terms.size(), [&](std::size_t t) {
        return Json{{"powers", ir::dense_powers(layout.terms[t], layout.variables)},
                    {"coefficient", element(enclosure.slots, layout.coefficient_slot(o, t))}};
      });
      buffer_ += "}";
    }
    buffer_ += "]";
  }

  void fields(const answer::Kernel& kernel) {
    field("name", query_.name);
    names("variables", function_.variables);
    array("given", function_.given.size(), [&](std::size_t p) {
      return Json{{"name", function_.given[p].name}, {"shape", function_.given[p].shape}};
    });
    field("degree", kernel.layout.degree);
    field("shape", function_.shape);
  }

  void fields(const answer::Values& printed) {
    field("shape", function_.shape);
    brackets("values", printed.values);
  }

  void fields(const answer::Optimum& optimum) {
    names("variables", function_.variables);
    if (result_.outcome.status != solvers::Status::Infeasible) {
      field("value", bracket(optimum.value));
    }
    point("point", optimum.point);
    field("boxes", optimum.boxes);
  }

  void fields(const answer::Range& range) {
    names("variables", function_.variables);
    field("minimum", bracket(range.minimum.value));
    field("maximum", bracket(range.maximum.value));
    point("minimum_point", range.minimum.point);
    point("maximum_point", range.maximum.point);
    field("boxes", range.minimum.boxes + range.maximum.boxes);
  }

  void fields(const answer::Verdict& verdict) {
    names("variables", function_.variables);
    if (result_.outcome.status == solvers::Status::Refuted) point("point", verdict.point);
    field("margin", bracket(verdict.value));
    field("boxes", verdict.boxes);
  }

  void fields(const answer::Integral& integral) {
    field("value", bracket(integral.value));
    field("cells", integral.cells);
    field("lowering_seconds", integral.lowering_seconds);
  }

  void fields(const answer::Jensen& jensen) {
    field("expectation", bracket(jensen.expectation));
    field("gap", bracket(jensen.gap));
  }

  void fields(const answer::Descent& descent) {
    brackets("losses", descent.losses);
    if (query_.options.save.empty()) {
      array("point", descent.point.size(),
            [&](std::size_t v) { return coordinate(descent.point[v].hi); });
    } else {
      field("saved", query_.options.save);
    }
  }

  bool is_wide() const { return result_.precision > double_bits; }

  Json bracket(const Bracket& x) const {
    if (!is_wide()) return interval(runtime::convert<double>(x));
    int digits = digits_for(result_.precision);
    return Json::array(
        {decimal(x.lo(), digits, Rounding::Down), decimal(x.hi, digits, Rounding::Up)});
  }

  Json element(const Brackets& row, std::size_t i) const {
    return is_wide() ? bracket(row[i]) : interval(row.doubles(i));
  }

  // A witness has no direction to be rounded in, so it is exact.
  Json coordinate(const BigFloat& x) const {
    if (is_wide()) return exact_text(x, 2 * result_.precision + 1000);
    return number(x.to_double(Rounding::Nearest));
  }

  void point(const char* name, const answer::Point& found) {
    if (found) array(name, found->size(), [&](std::size_t v) { return coordinate((*found)[v]); });
  }

  void names(const char* name, const std::vector<ir::Parameter>& parameters) {
    array(name, ir::element_count(parameters),
          [&](std::size_t v) { return Json(flat_name(parameters, v)); });
  }
  void brackets(const char* name, const Brackets& row) {
    array(name, row.size(), [&](std::size_t i) { return element(row, i); });
  }

  void array(const char* name, std::size_t size, const std::function<Json(std::size_t)>& item) {
    key(name);
    buffer_ += "[";
    for (std::size_t i = 0; i < size; ++i) {
      if (i > 0) buffer_ += ",";
      value(item(i));
    }
    buffer_ += "]";
  }

  void field(const char* name, const Json& json) {
    key(name);
    value(json);
  }

  void key(const char* name) {
    buffer_.append(std::exchange(is_first_field_, false) ? "{\"" : ",\"").append(name) += "\":";
  }

  void value(const Json& json) {
    constexpr std::size_t piece = 1 << 16;
    // A file's name need not be UTF-8.
    buffer_ += json.dump(-1, ' ', false, Json::error_handler_t::replace);
    if (buffer_.size() < piece) return;
    write_(buffer_);
    buffer_.clear();
  }

  const Result& result_;
  const frontend::Query& query_;
  const ir::Function& function_;
  const std::function<void(std::string_view)>& write_;
  std::string buffer_;
  bool is_first_field_ = true;
};

}  // namespace

void write_json(const Result& result, const std::string& file,
                const std::function<void(std::string_view)>& write) {
  Writer(result, write).write_object(file);
}

}  // namespace abound::tools
