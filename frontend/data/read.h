// Reads the files that `load` names. Mistakes are thrown as ir::Error, whose message names the
// place in the file.
#pragma once

#include <string_view>

#include "ir/function.h"

namespace abound::frontend {

struct Array {
  std::shared_ptr<const ir::Data> data;
  ir::Shape shape;
};

struct DataRequest {
  std::string path;
  std::string name;       // Of an array of a .npz, or of a column of a table. May be empty.
  std::int64_t skip = 0;  // Lines at the start of a table.
  std::string decimal;    // A table's decimal mark, or empty to find it out.

  auto operator<=>(const DataRequest&) const = default;
};

Array read_data(const DataRequest& request, ir::Location where);
// The same for a file with these contents, whose first bytes tell its format.
Array decode_data(std::string_view bytes, const DataRequest& request);

}  // namespace abound::frontend
