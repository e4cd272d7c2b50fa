#ifndef fmlbr_app_Error_h
#define fmlbr_app_Error_h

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

template <typename... TParts>
[[noreturn]] void
Refuse(const TParts &... parts)
{
  throw InputError(Text(parts...));
}

} // namespace fmlbr::app

#endif
