#include "Console.h"

#include "data/Error.h"

#include <algorithm>
#include <cstdio>
#include <fcntl.h>
#include <iomanip>
#include <iostream>

#if defined(_WIN32)
#  include <io.h>
#else
#  include <unistd.h>
#endif

namespace fmlbr::app
{
namespace
{

constexpr int standardError = 2;
constexpr int barWidth = 30;
constexpr int stageWidth = 9;

#if defined(_WIN32)
constexpr const char * nullDevice = "NUL";
#else
constexpr const char * nullDevice = "/dev/null";
#endif

} // namespace

Console::Console()
  : m_IsTerminal(isatty(standardError) != 0)
{
  s_Errors = dup(standardError);
}

Console::~Console()
{
  ClearBar();
  MuteLibraries(false);
  close(s_Errors);
}

Feedback
Console::GetFeedback()
{
  Feedback feedback;
  feedback.progress = [this](const std::string & stage, double fraction) {
    DrawBar(stage, fraction);
    return true;
  };
  feedback.note = [this](const std::string & message) {
    if (!m_IsQuiet)
    {
      ClearBar();
      std::puts(message.c_str());
      std::fflush(stdout);
    }
  };
  feedback.warning = [this](const std::string & message) { m_Warnings.push_back(message); };
  return feedback;
}

void
Console::MuteLibraries(bool isMuted)
{
  std::fflush(stderr);
  std::cout.clear(isMuted ? std::ios::failbit : std::ios::goodbit);
  const int target = isMuted ? open(nullDevice, O_WRONLY) : dup(s_Errors);
  if (target >= 0 && target != standardError)
  {
    dup2(target, standardError);
    close(target);
  }
}

void
Console::PrintWarnings()
{
  ClearBar();
  for (const std::string & warning : m_Warnings)
  {
    Write("fmlbr: warning: " + warning + '\n');
  }
  m_Warnings.clear();
}

void
Console::PrintError(const std::string & message)
{
  ClearBar();
  // Messages quote files, whose bytes must not steer the terminal.
  std::string shown = message;
  std::replace_if(
    shown.begin(), shown.end(), [](unsigned char letter) { return letter < ' ' && letter != '\n'; }, ' ');
  Write("fmlbr: error: " + shown + '\n');
}

void
Console::DrawBar(const std::string & stage, double fraction)
{
  if (!m_IsTerminal || m_IsQuiet || Clock::now() - m_LastDrawn < std::chrono::milliseconds(100))
  {
    return;
  }
  m_LastDrawn = Clock::now();
  m_HasBar = true;
  fraction = std::clamp(fraction, 0.0, 1.0);
  const auto filled = static_cast<std::size_t>(fraction * barWidth);
  Write(Text('\r',
             std::left,
             std::setw(stageWidth),
             stage,
             '[',
             std::string(filled, '#'),
             std::string(barWidth - filled, '.'),
             ']',
             std::right,
             std::setw(4),
             static_cast<int>(100 * fraction),
             '%'));
}

void
Console::ClearBar()
{
  if (m_HasBar)
  {
    Write('\r' + std::string(stageWidth + barWidth + 7, ' ') + '\r');
    m_HasBar = false;
  }
}

void
Console::Write(std::string_view text)
{
  // If this fails, there is nowhere to say so.
  [[maybe_unused]] const auto written = write(s_Errors, text.data(), static_cast<unsigned int>(text.size()));
}

} // namespace fmlbr::app
