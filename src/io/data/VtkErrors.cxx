#include "data/VtkErrors.h"

#include "data/Files.h"
#include "data/Isolate.h"

#include "vtkAlgorithm.h"
#include "vtkNew.h"
#include "vtkSmartPointer.h"
#include "vtkStringOutputWindow.h"

#include <clocale>
#include <mutex>

namespace fmlbr::app
{

std::string
UpdateAndGetError(vtkAlgorithm * algorithm)
{
  // Some failures, such as a short legacy file, reach no observer and only the one global window.
  static std::mutex                      mutex;
  const std::lock_guard<std::mutex>      lock(mutex);
  const vtkNew<vtkStringOutputWindow>    window;
  const vtkSmartPointer<vtkOutputWindow> previous = vtkOutputWindow::GetInstance();

  // The legacy readers leave the whole process in the C locale, in which Python's open() refuses accents.
  const std::string           locale = std::setlocale(LC_ALL, nullptr);
  const std::shared_ptr<void> restore(nullptr, [&](void *) {
    vtkOutputWindow::SetInstance(previous);
    static_cast<void>(std::setlocale(LC_ALL, locale.c_str()));
  });
  vtkOutputWindow::SetInstance(window);
  if (algorithm->GetNumberOfInputPorts() == 0 && !Survives([&] { algorithm->Update(); }))
  {
    return "VTK's reader crashes on it";
  }
  algorithm->Update();

  // The form is "ERROR: In file, line n\nClass (address): cause".
  const std::string output = window->GetOutput();
  std::string_view  cause = Trim(output);
  cause.remove_prefix(cause.find('\n') + 1);
  cause = cause.substr(0, cause.find('\n'));
  const std::size_t start = cause.find("): ");
  cause = Trim(cause.substr(start == std::string_view::npos ? 0 : start + 3, 200));
  return cause.empty() && !output.empty() ? "VTK failed" : std::string(cause);
}

} // namespace fmlbr::app
