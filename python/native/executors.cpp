#include "python/native/executors.h"

#include "solvers/worker.h"

namespace abound::python {
namespace {

struct BriefHandle {
  std::shared_ptr<const solvers::Brief> brief;
};

class TasksExecutor final : public solvers::Executor {
 public:
  TasksExecutor(nb::handle tasks, Callbacks& callbacks) : tasks_(tasks), callbacks_(callbacks) {}

  std::size_t workers() override {
    std::size_t count = 1;
    callbacks_.call([&] { count = nb::cast<std::size_t>(tasks_.attr("workers")()); });
    return count;
  }
  void submit(solvers::Ticket ticket, const std::shared_ptr<const solvers::Brief>& brief,
              const std::string& slice, double seconds) override {
    callbacks_.call(
        [&] { tasks_.attr("submit")(ticket, BriefHandle{brief}, to_bytes(slice), seconds); });
  }
  void withdraw(solvers::Ticket ticket) noexcept override {
    callbacks_.call_even_so([&] { tasks_.attr("withdraw")(ticket); });
  }
  std::optional<Reply> next_reply(double seconds) override {
    std::optional<Reply> reply;
    callbacks_.call([&] {
      const nb::object found = tasks_.attr("next_reply")(seconds);
      if (found.is_none()) return;
      reply = {nb::cast<solvers::Ticket>(found[0]),
               std::string(view_of(nb::cast<nb::bytes>(found[1]))), nb::cast<double>(found[2])};
    });
    return reply;
  }

 private:
  nb::handle tasks_;
  Callbacks& callbacks_;
};

// A tensor as a worker keeps it, for all problems that have it.
struct SharedData {
  ir::DataPointer data;
};

// A task has one thread, since the executor decides how many run on a machine.
class SliceRunner {
 public:
  SliceRunner(const nb::bytes& brief, const std::vector<std::pair<nb::bytes, SharedData>>& tensors,
              std::string engine)
      : setup_{std::move(engine), 1} {
    solvers::NamedData data;
    for (const auto& [name, tensor] : tensors) data.emplace(view_of(name), tensor.data);
    const std::string_view bytes = view_of(brief);
    run([&](codegen::Engine chosen) { worker_.emplace(bytes, data, chosen); });
  }

  nb::bytes work(const nb::bytes& slice, double seconds) {
    const std::string_view bytes = view_of(slice);
    std::string reply;
    run([&](codegen::Engine) { reply = worker_->work(bytes, seconds); });
    return to_bytes(reply);
  }

 private:
  void run(const std::function<void(codegen::Engine)>& body) const {
    without_lock(setup_, [&](const api::Context& context) {
      context.arena->execute([&] { body(context.engine); });
    });
  }

  Setup setup_;
  std::optional<solvers::Worker> worker_;
};

}  // namespace

std::unique_ptr<solvers::Executor> executor_of(nb::handle tasks, Callbacks& callbacks) {
  return std::make_unique<TasksExecutor>(tasks, callbacks);
}

void bind_executors(nb::module_& module) {
  nb::class_<BriefHandle>(module, "Brief")
      .def("names",
           [](const BriefHandle& self) {
             nb::list names;
             for (const std::string& name : self.brief->parcel_names())
               names.append(to_bytes(name));
             return names;
           })
      .def("parcel", [](const BriefHandle& self, const nb::bytes& name) {
        return to_bytes(self.brief->parcel(std::string(view_of(name))));
      });
  nb::class_<SharedData>(module, "Data")
      .def("__init__", [](SharedData* self, const nb::bytes& parcel) {
        new (self) SharedData{
            std::make_shared<const ir::Data>(ir::Decoder(view_of(parcel)).next<ir::Data>())};
      });
  nb::class_<SliceRunner>(module, "Worker")
      .def(nb::init<const nb::bytes&, const std::vector<std::pair<nb::bytes, SharedData>>&,
                    std::string>())
      .def("work", &SliceRunner::work);
}

}  // namespace abound::python
