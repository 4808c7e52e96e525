#include "tools/commands.h"

#include <fmt/core.h>

#include <list>

#include "api/output/words.h"
#include "codegen/object.h"
#include "ir/text.h"
#include "ir/transforms.h"
#include "tools/system/console.h"

namespace abound::tools {
namespace {

// One input with its own definitions.
struct Program {
  explicit Program(const RunOptions& options) : session(options, false) {}

  bool is_ir() const { return source.name.ends_with(".abir"); }
  ir::Function parse_ir() const { return ir::parse(source.bytes, id); }
  std::vector<QueryPointer> check() {
    if (!is_ir()) return session.check(id);
    throw ir::Error("'" + source.name + "' is IR, which holds no queries", {},
                    "'abound emit' and 'abound check' read IR");
  }

  Session session;
  Source source;
  std::uint32_t id = 0;
  std::vector<QueryPointer> queries;
};

// Reads each input and calls `prepare` on it. An error in one does not hide those in the others.
ExitStatus for_each_program(const Inputs& inputs, const RunOptions& options,
                            std::list<Program>& programs,
                            const std::function<void(Program&)>& prepare) {
  ExitStatus status = ExitStatus::Success;
  auto add = [&](const std::function<Source()>& read) {
    Program& program = programs.emplace_back(options);
    status = worse(status, program.session.reporting_errors([&] {
      program.source = read();
      program.id = program.session.add(program.source);
      prepare(program);
      return ExitStatus::Success;
    }));
  };
  if (!inputs.statements.empty()) {
    add([&] {
      Source source{"<command line>"};
      for (const std::string& line : inputs.statements) source.bytes += line + "\n";
      return source;
    });
  }
  for (const std::string& path : inputs.files) add([&] { return read_source(path); });
  return status;
}

ExitStatus for_each_program(const Inputs& inputs, const std::function<void(Program&)>& body) {
  std::list<Program> programs;
  return for_each_program(inputs, {}, programs, body);
}

ExitStatus run_query(Program& program, const QueryPointer& query) {
  // Only a search has something to show for an early end. Ctrl-C ends anything else at once.
  std::optional<InterruptScope> interruptible;
  if (api::searches(api::view(*query))) interruptible.emplace(InterruptScope::Repeat::Kills);
  return program.session.deliver(*query, program.session.run(*query), program.source.name);
}

void emit_ir_file(const Program& program, const EmitOptions& options) {
  if (options.stage == Stage::Ast) throw ir::Error("IR has no syntax tree");
  print_output(stage_text(ir::simplify(program.parse_ir()), "bound", {}, options));
}

void emit_program(Program& program, const EmitOptions& options) {
  frontend::Checker& checker = program.session.checker();
  if (options.stage == Stage::Ast) return print_output(checker.syntax_tree(program.id));
  std::vector<QueryPointer> queries = checker.check(program.id);
  for (const QueryPointer& query : queries) {
    const api::Origin& origin = api::view(*query).origin;
    if (queries.size() > 1) {
      print_output(fmt::format("{}{} line {}: {}\n", query == queries.front() ? "" : "\n",
                               options.stage == Stage::Llvm ? ";" : "#", origin.location.line,
                               api::abridged(origin.text)));
    }
    api::at_place_of(origin, [&] { print_output(stage_text(*query, options)); });
  }
}

std::vector<codegen::Kernel> kernels_of(Program& program) {
  std::vector<codegen::Kernel> kernels;
  for (const QueryPointer& query : program.session.checker().check(program.id)) {
    const auto* kernel = std::get_if<api::Kernel>(query.get());
    if (!kernel) continue;
    const api::Origin& origin = kernel->origin;
    for (const ir::Error& warning : origin.warnings) program.session.warn(warning);
    api::at_place_of(origin, [&] {
      if (kernel->options.bits() != api::double_bits) {
        throw ir::Error("a kernel in an object file computes with doubles", {},
                        "leave out 'precision'");
      }
      const ir::Function& function = *kernel->function;
      kernels.push_back(
          {kernel->name, origin.text,
           ir::lower(function, api::lower_options(kernel->options, ir::Reader::Kernel)),
           function.variables, function.given, origin.location});
    });
  }
  if (kernels.empty()) {
    throw ir::Error("'" + program.source.name + "' defines no kernel", {},
                    "write one as: kernel NAME = bound EXPRESSION for x");
  }
  return kernels;
}

}  // namespace

ExitStatus run_command(const Inputs& inputs, const RunOptions& options) {
  std::list<Program> programs;
  std::size_t left = 0;
  ExitStatus status = for_each_program(inputs, options, programs, [&](Program& program) {
    program.queries = program.check();
    left += program.queries.size();
  });
  for (Program& program : programs) {
    for (const QueryPointer& query : program.queries) {
      if (status == ExitStatus::Error) return status;
      if (InterruptScope::requested()) {
        print_error(fmt::format("abound: interrupted, with {} {} not run\n", left,
                                left == 1 ? "query" : "queries"));
        return ExitStatus::GoalMissed;
      }
      status = worse(status,
                     program.session.reporting_errors([&] { return run_query(program, query); }));
      --left;
    }
  }
  return status;
}

ExitStatus check_command(const Inputs& inputs) {
  return for_each_program(inputs, [](Program& program) {
    if (program.is_ir()) {
      program.parse_ir();
    } else {
      program.check();
    }
  });
}

ExitStatus emit_command(const Inputs& inputs, const EmitOptions& options) {
  return for_each_program(inputs, [&](Program& program) {
    if (program.is_ir()) {
      emit_ir_file(program, options);
    } else {
      emit_program(program, options);
    }
  });
}

ExitStatus compile_command(const Inputs& inputs, const std::string& output,
                           const std::string& cpu) {
  std::string header_path = output.substr(0, output.rfind('.')) + ".h";
  return for_each_program(inputs, [&](Program& program) {
    check_writable(output);
    check_writable(header_path);
    std::vector<codegen::Kernel> kernels = kernels_of(program);
    auto* make_code = output.ends_with(".so") ? codegen::shared_library : codegen::object_file;
    // Both are whole on the disk before either replaces anything.
    PendingFile code(output, make_code(kernels, cpu));
    PendingFile header(header_path, codegen::c_header(kernels));
    code.commit();
    header.commit();
  });
}

}  // namespace abound::tools
