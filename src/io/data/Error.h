#ifndef fmlbr_app_Error_h
#define fmlbr_app_Error_h

#include <atomic>
#include <locale>
#include <sstream>
#include <stdexcept>
#include <string>

/** What the command and the Python package share. It is not a public interface. */
namespace fmlbr::app
{

/** A bad call or a bad file. The message names the cause and, where there is one, the cure. */
class InputError : public std::runtime_error
{
public:
  using std::runtime_error::runtime_error;
};

/** Thrown by a job whose Feedback::progress returned false. */
class Cancelled : public std::runtime_error
{
public:
  Cancelled()
    : std::runtime_error("cancelled")
  {}
};

/** Its arguments, streamed one after the other. */
template <typename... TParts>
std::string
Text(const TParts &... parts)
{
  std::ostringstream stream;
  stream.imbue(std::locale::classic());
  (stream << ... << parts);
  return stream.str();
}

/** How the Python package spells the name of an option; null for the command. */
inline std::atomic<std::string (*)(const std::string &)> spellOption{ nullptr };

/** An option of the table in src/jobs/Options.cxx, as this user would type it: a flag, or a keyword of Python. */
inline std::string
Named(const std::string & option)
{
  const auto spell = spellOption.load();
  return spell != nullptr ? spell(option) : "--" + option;
}

template <typename... TParts>
[[noreturn]] void
Refuse(const TParts &... parts)
{
  throw InputError(Text(parts...));
}

} // namespace fmlbr::app

#endif
