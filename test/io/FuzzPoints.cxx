// A libFuzzer target for the point parsers; scripts/fuzz runs it. Only InputError may come out.
#include "data/Error.h"
#include "read/ReadPoints.h"

extern "C" int
LLVMFuzzerTestOneInput(const std::uint8_t * bytes, std::size_t size)
{
  for (const char * name : { "a.csv", "a.fcsv", "a.swc" })
  {
    try
    {
      fmlbr::app::ParsePoints({ reinterpret_cast<const char *>(bytes), size }, name);
    }
    catch (const fmlbr::app::InputError &)
    {
      continue;
    }
  }
  return 0;
}
