#ifndef fmlbr_app_Table_h
#define fmlbr_app_Table_h

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace fmlbr::app
{

struct Row
{
  /** Counted from 1. */
  std::size_t line{ 0 };

  /** Trimmed and unquoted. Empty cells at the end are dropped, and there is at least one cell. */
  std::vector<std::string> cells;

  /** It starts with '#' or '%', which is dropped: it may be a header, but holds no data. */
  bool isComment{ false };
};

/** The rows that are not empty. A separator of ' ' stands for any run of blanks. */
std::vector<Row>
SplitTable(std::string_view text, char separator);

/** A number as people and spreadsheets write it. */
struct CellNumber
{
  double value{ 0 };

  /** '.', ',', or 0 if it has no fraction. */
  char decimalMark{ 0 };

  /** As in "1,234", the mark could also part thousands. */
  bool isAmbiguous{ false };
};

std::optional<CellNumber>
ParseCell(std::string_view cell);

} // namespace fmlbr::app

#endif
