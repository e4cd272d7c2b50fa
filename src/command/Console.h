#ifndef fmlbr_app_Console_h
#define fmlbr_app_Console_h

#include "data/Feedback.h"

#include <chrono>
#include <vector>

namespace fmlbr::app
{

/** The command's voice: notes on standard output; warnings, errors and, on a terminal, a bar on standard error. */
class Console
{
public:
  Console();
  Console(const Console &) = delete;
  Console &
  operator=(const Console &) = delete;
  ~Console();

  void
  SetQuiet(bool isQuiet)
  {
    m_IsQuiet = isQuiet;
  }

  /** It refers to this console. */
  Feedback
  GetFeedback();

  /** While muted, what libraries print is dropped: their failures reach the user as exceptions. */
  static void
  MuteLibraries(bool isMuted);

  /** Warnings wait for this, so that an error stands alone. */
  void
  PrintWarnings();

  void
  PrintError(const std::string & message);

  /** Writes to standard error even while muted. A signal handler may call it. */
  static void
  Write(std::string_view text);

private:
  using Clock = std::chrono::steady_clock;

  void
  DrawBar(const std::string & stage, double fraction);

  void
  ClearBar();


  /** A copy of standard error's descriptor, which muting leaves alone. */
  static inline int s_Errors = -1;

  bool                     m_IsTerminal;
  bool                     m_IsQuiet{ false };
  bool                     m_HasBar{ false };
  Clock::time_point        m_LastDrawn{ Clock::now() };
  std::vector<std::string> m_Warnings;
};

} // namespace fmlbr::app

#endif
