// Keeps the states of all searches of one query.
//
// A query that resumes starts from its beginning. Each search that it makes finds its own record
// by a key that names exactly its problem, and one that finds none starts afresh. So a record is
// never applied to another problem, and no solver has to say how far it had come.
#pragma once

#include <list>

#include "solvers/state/description.h"

namespace abound::solvers {

struct Record {
  static void fields(auto& self, auto& coder) { coder(self.key, self.bytes); }

  std::string key, bytes;
};

// For one thread.
class Ledger {
 public:
  using Read = std::function<void(ir::Decoder&)>;
  using Write = std::function<void(ir::Encoder&)>;

  Ledger(std::vector<Record> earlier, DataNames& data_names, std::size_t variable_count);

  // A search's place in the ledger. As the search's last member, it writes the final state.
  class Page {
   public:
    // Calls `read` if there is an earlier record.
    Page(Ledger& ledger, std::string key, const Read& read, Write write);
    ~Page();
    Page(const Page&) = delete;
    Page& operator=(const Page&) = delete;

   private:
    friend class Ledger;
    Record record() const;

    Ledger& ledger_;
    std::string key_;
    Write write_;
  };

  // Between rounds. Throws std::bad_alloc if there was no memory for some record.
  std::vector<Record> records() const;

  DataNames& names;
  const std::size_t variables;  // Of the query. A search over fewer is that of a summand.

 private:
  std::multimap<std::string, std::string> unclaimed_;
  std::list<const Page*> open_;
  std::vector<Record> closed_;
  bool has_lost_record_ = false;
};

}  // namespace abound::solvers
