find_package(benchmark REQUIRED)

add_executable(SolverBenchmark SolverBenchmark.cxx)
fmlbr_configure_target(SolverBenchmark)
target_include_directories(SolverBenchmark PRIVATE ${PROJECT_SOURCE_DIR}/src/grid)
target_link_libraries(SolverBenchmark PRIVATE FastMarchingLBR benchmark::benchmark)
