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

  std::string unit{};
  std::size_t radius{ none };

  /** napari's kind of shape. */
  std::size_t shape{ none };

  /** napari's axes before the last two, if there are several: one is z, and the others time or channels. */
  std::vector<std::size_t> leadingAxes{};

  /** In ImageJ's results, z is a slice that counts from 1. */
  bool        isImageJ{ false };
  std::size_t area{ none };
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
