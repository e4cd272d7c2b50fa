#ifndef fmlbr_app_PointColumns_h
#define fmlbr_app_PointColumns_h

#include "read/Table.h"

#include <algorithm>
#include <array>

namespace fmlbr::app
{

/** Where a table keeps what, and what its coordinates mean. */
struct Columns
{
  static constexpr std::size_t none = std::string_view::npos;

  std::array<std::size_t, 3> coordinates{ none, none, none };
  std::size_t                label{ none };
  std::size_t                path{ none };
  std::size_t                defined{ none };

  /** A row with more cells has been split in the wrong places. */
  std::size_t count{ none };

  bool isRas{ false };
  bool isIndex{ false };
  bool statesFrame{ false };
};

/** Nothing unless the row names at least two axes. Throws InputError if it is ambiguous. */
std::optional<Columns>
ReadHeader(const Row & row, const std::string & file);

inline bool
IsOneOf(std::string_view word, std::initializer_list<std::string_view> words)
{
  return std::find(words.begin(), words.end(), word) != words.end();
}

} // namespace fmlbr::app

#endif
