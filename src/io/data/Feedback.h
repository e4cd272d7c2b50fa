#ifndef fmlbr_app_Feedback_h
#define fmlbr_app_Feedback_h

#include <functional>
#include <string>

namespace fmlbr::app
{

/** How a job talks to its user. Every member may be empty. All are called on the thread that called the job. */
struct Feedback
{
  /** Takes the name of a stage and the fraction of it that is done. Returns false to cancel. */
  std::function<bool(const std::string &, double)> progress;

  /** Something was assumed or found, such as a frame or a range of radii. */
  std::function<void(const std::string &)> note;

  /** The result may not be what the user expects. */
  std::function<void(const std::string &)> warning;

  void
  Note(const std::string & message) const
  {
    if (note)
    {
      note(message);
    }
  }

  void
  Warn(const std::string & message) const
  {
    if (warning)
    {
      warning(message);
    }
  }
};

} // namespace fmlbr::app

#endif
