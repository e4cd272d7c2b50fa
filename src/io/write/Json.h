#ifndef fmlbr_app_Json_h
#define fmlbr_app_Json_h

#include "write/Writers.h"

#include <nlohmann/json.hpp>

namespace fmlbr::app
{

using Json = nlohmann::ordered_json;

inline void
WriteJson(const Json & json, const std::string & name)
{
  std::ofstream file = CreateFileStream(name);
  file << json.dump(1, ' ', false, Json::error_handler_t::replace) << '\n';
  file.close();
}

} // namespace fmlbr::app

#endif
