#ifndef fmlbr_app_Signals_h
#define fmlbr_app_Signals_h

#include <csignal>
#include <initializer_list>
#include <utility>
#include <vector>

namespace fmlbr::app
{

/** Gives signals a handler for as long as it lives. One that was being ignored, as under nohup, stays so. */
class SignalScope
{
public:
  using Handler = void (*)(int);

  SignalScope(std::initializer_list<int> signals, Handler handler)
  {
    for (const int number : signals)
    {
      m_Previous.emplace_back(number, std::signal(number, handler));
      if (m_Previous.back().second == SIG_IGN)
      {
        std::signal(number, SIG_IGN);
      }
    }
  }

  SignalScope(const SignalScope &) = delete;
  SignalScope &
  operator=(const SignalScope &) = delete;

  ~SignalScope()
  {
    for (const auto & [number, handler] : m_Previous)
    {
      std::signal(number, handler);
    }
  }

private:
  std::vector<std::pair<int, Handler>> m_Previous;
};

} // namespace fmlbr::app

#endif
