// Whole distance maps, beside itk::FastMarchingImageFilter on the same grid.

#include "Cases.h"
#include "fmlbr/BufferField.h"
#include "itkFastMarchingLBRImageFilter.h"

#include "itkFastMarchingImageFilter.h"

#include <benchmark/benchmark.h>

#include <chrono>
#include <fstream>

#ifdef __GLIBC__
#  include <malloc.h>
#endif

namespace fmlbr::benchmarks
{
namespace
{

/** A figure of the process's memory in bytes, on Linux; else zero. */
double
ReadMemory(const std::string & key)
{
  std::ifstream status("/proc/self/status");
  std::string   word;
  double        kibibytes = 0.0;
  while (status >> word && word != key)
  {}
  status >> kibibytes;
  return 1024 * kibibytes;
}

/** Times the update of a new filter, and reports it for one pixel, with the peak memory beyond inputs and output. */
template <typename TMakeFilter>
void
Measure(benchmark::State & state, double pixels, const TMakeFilter & makeFilter)
{
  double seconds = 0.0;
  double bytes = 0.0;
  while (state.KeepRunning())
  {
    const auto filter = makeFilter();
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    std::ofstream("/proc/self/clear_refs") << "5";
    const double before = ReadMemory("VmRSS:");
    const auto   start = std::chrono::steady_clock::now();
    filter->Update();
    const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - start;
    state.SetIterationTime(elapsed.count());
    seconds += elapsed.count();
    bytes = std::max(bytes, ReadMemory("VmHWM:") - before);
  }
  state.counters["ns_per_pixel"] = benchmark::Counter(1e9 * seconds / pixels, benchmark::Counter::kAvgIterations);
  state.counters["bytes_per_pixel"] = bytes / pixels - sizeof(float);
}

template <unsigned int D>
void
RunOurs(benchmark::State & state, const Case<D> & test, unsigned int threads, unsigned int order)
{
  Measure(state, static_cast<double>(test.metric->GetBufferedRegion().GetNumberOfPixels()), [&] {
    auto filter = itk::FastMarchingLBRImageFilter<MetricImage<D>>::New();
    filter->SetInput(test.metric);
    filter->AddTrialIndex(test.seed);
    filter->SetNumberOfWorkUnits(threads);
    filter->SetOrder(order);
    return filter;
  });
}

/** ITK solves an easier, isotropic problem, with the speed (trace M / D)^(-1/2). */
template <unsigned int D>
void
RunYardstick(benchmark::State & state, const Case<D> & test)
{
  using FilterType = itk::FastMarchingImageFilter<itk::Image<float, D>>;
  const auto speed = itk::Image<float, D>::New();
  const auto pixels = test.metric->GetBufferedRegion().GetNumberOfPixels();
  speed->CopyInformation(test.metric);
  speed->SetRegions(test.metric->GetBufferedRegion());
  speed->Allocate();
  std::transform(test.metric->GetBufferPointer(),
                 test.metric->GetBufferPointer() + pixels,
                 speed->GetBufferPointer(),
                 [](const auto & tensor) { return static_cast<float>(std::sqrt(D / tensor.GetTrace())); });
  typename FilterType::NodeType seed;
  seed.SetIndex(test.seed);
  seed.SetValue(0);
  const auto seeds = FilterType::NodeContainer::New();
  seeds->InsertElement(0, seed);
  Measure(state, static_cast<double>(pixels), [&] {
    auto filter = FilterType::New();
    filter->SetInput(speed);
    filter->SetTrialPoints(seeds);
    return filter;
  });
}

/** The speed-up that the march's stages allow on more cores, if each takes as long as its work over the cores, or as
 * its largest zone. It counts, and so leaves out memory and the meeting of threads. */
template <unsigned int D>
void
RunModel(benchmark::State & state, const Case<D> & test)
{
  detail::BufferLayout<D> layout{ {}, detail::CountComponents(D) };
  detail::Position<D>     seed{};
  for (unsigned int i = 0; i < D; ++i)
  {
    layout.size[i] = static_cast<std::int64_t>(test.metric->GetBufferedRegion().GetSize(i));
    layout.steps[i][i] = test.metric->GetSpacing()[i];
    seed[i] = static_cast<double>(test.seed[i]);
  }
  const detail::BufferField<float, D> field(test.metric->GetBufferPointer()->GetDataPointer(), layout, {});
  const auto                          pixels = static_cast<double>(detail::CountPixels(layout.size));
  detail::SolverSettings<D>           settings;
  settings.singlePrecision = true;
  settings.tally = [&](std::size_t work, std::size_t longest) {
    state.counters["critical_path"] += static_cast<double>(longest) / pixels;
    for (const std::size_t cores : { 1, 2, 8, 32 })
    {
      state.counters["steps_on_" + std::to_string(cores)] +=
        static_cast<double>(std::max(longest, work / cores)) / pixels;
    }
  };
  while (state.KeepRunning())
  {
    const auto solver = detail::Solver<D>::Create(field, settings);
    solver->AddSeed(seed);
    solver->Advance();
  }
}

void
Register(const std::string & name, const std::function<void(benchmark::State &)> & run)
{
  benchmark::RegisterBenchmark(name.c_str(), run)->UseManualTime()->Iterations(1)->Unit(benchmark::kMillisecond);
}

template <typename TMakeCase>
void
RegisterCase(const std::string & name, unsigned int side, unsigned int tenfoldSide, const TMakeCase & make)
{
  Register(name + "/itk", [=](benchmark::State & state) { RunYardstick(state, make(side)); });
  Register(name + "/two_threads", [=](benchmark::State & state) { RunOurs(state, make(side), 2, 1); });
  Register(name + "/one_thread", [=](benchmark::State & state) { RunOurs(state, make(side), 1, 1); });
  Register(name + "/second_order", [=](benchmark::State & state) { RunOurs(state, make(side), 2, 2); });
  Register(name + "/tenfold", [=](benchmark::State & state) { RunOurs(state, make(tenfoldSide), 2, 1); });
  Register(name + "/model", [=](benchmark::State & state) { RunModel(state, make(side)); });
}

void
RegisterAll()
{
  RegisterCase("seismic", 2001, 6329, MakeSeismic);
  RegisterCase("swirl", 160, 346, MakeSwirl);
  RegisterCase("helix", 201, 433, MakeHelix);
}

} // namespace
} // namespace fmlbr::benchmarks

int
main(int argc, char ** argv)
{
  benchmark::Initialize(&argc, argv);
  fmlbr::benchmarks::RegisterAll();
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
  return 0;
}
