/*=========================================================================
 *
 *  Copyright NumFOCUS
 *
 *  Licensed under the Apache License, Version 2.0 (the "License");
 *  you may not use this file except in compliance with the License.
 *  You may obtain a copy of the License at
 *
 *         https://www.apache.org/licenses/LICENSE-2.0.txt
 *
 *  Unless required by applicable law or agreed to in writing, software
 *  distributed under the License is distributed on an "AS IS" BASIS,
 *  WITHOUT WARRANTIES OR CONDITIONS OF ANY KIND, either express or implied.
 *  See the License for the specific language governing permissions and
 *  limitations under the License.
 *
 *=========================================================================*/
#ifndef itkFastMarchingLBRBase_h
#define itkFastMarchingLBRBase_h

#include "fmlbr/Solver.h"
#include "itkFastMarchingLBREnums.h"
#include "itkFastMarchingLBRSupport.h"

#include "itkSymmetricSecondRankTensor.h"

namespace itk
{

/** \class FastMarchingLBRBase
 * \brief How the distance filter and the path filter read their metric, and which scheme they solve.
 *
 * A physical step v at a pixel costs sqrt(v' M v), so small eigenvalues are fast directions. The input's pixel is
 * - a SymmetricSecondRankTensor or DiffusionTensor3D: M, or its inverse with InputIsDiffusion;
 * - a scalar: a speed s, for which M = I / s^2; zero or less is a wall;
 * - with a ParameterDimension, also a Vector that holds just the two blocks of M, each as its upper triangle.
 *
 * Bad input throws an InvalidArgumentError that names the pixel or point. The protected members are not an interface
 * for other classes.
 *
 * \ingroup FastMarchingLBR
 */
template <typename TMetricImage, typename TSuperclass>
class ITK_TEMPLATE_EXPORT FastMarchingLBRBase : public TSuperclass
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRBase);

  using Self = FastMarchingLBRBase;
  using Superclass = TSuperclass;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  static constexpr unsigned int ImageDimension = TMetricImage::ImageDimension;
  static_assert(ImageDimension >= 2 && ImageDimension <= 5, "A metric has 2 or 3 spatial axes and up to 2 others.");
  static_assert(std::is_same_v<typename TMetricImage::PixelType, typename TMetricImage::InternalPixelType>,
                "A VectorImage is no metric.");

  using MetricImageType = TMetricImage;
  using MaskImageType = Image<unsigned char, ImageDimension>;
  using DriftImageType = Image<Vector<double, ImageDimension>, ImageDimension>;
  using AxisFlagsType = FixedArray<bool, ImageDimension>;
  using PointType = typename TMetricImage::PointType;
  using IndexType = typename TMetricImage::IndexType;

  itkOverrideGetNameOfClassMacro(FastMarchingLBRBase);

  /** Pixels where the mask is zero are walls, which nothing crosses. On the input's grid. Default: none. */
  itkSetInputMacro(MaskImage, MaskImageType);
  itkGetInputMacro(MaskImage, MaskImageType);

  /** In 2D, vectors w on the input's grid, along the same axes as the tensors: a step v, taken away from the seed, then
   * costs sqrt(v' M v) + <w, v>. Each must be weak enough for every step to cost something. Default: none. */
  itkSetInputMacro(DriftImage, DriftImageType);
  itkGetInputMacro(DriftImage, DriftImageType);

  /** The axes that wrap round, so that the pixel after the last is the first. A path does not jump there, but runs on
   * outside the image. Default: none. */
  itkSetMacro(PeriodicAxes, AxisFlagsType);
  itkGetConstMacro(PeriodicAxes, AxisFlagsType);

  /** In 2D, marches over position and heading: a turn of one radian on the spot costs as much as a step of this
   * physical length. Default 0: off. */
  itkSetMacro(TurnCost, double);
  itkGetConstMacro(TurnCost, double);

  /** Whether the input holds the inverse of M, as diffusion tensors do. Default: off. */
  itkSetMacro(InputIsDiffusion, bool);
  itkGetConstMacro(InputIsDiffusion, bool);
  itkBooleanMacro(InputIsDiffusion);

  /** Whether components are along the image's axes, as ITK's Hessian filter gives them, and not along the physical
   * (LPS) ones. Their units are physical either way. Default: off. */
  itkSetMacro(TensorsAlongImageAxes, bool);
  itkGetConstMacro(TensorsAlongImageAxes, bool);
  itkBooleanMacro(TensorsAlongImageAxes);

  /** Whether a pixel that is not finite and positive definite is a wall, and not an error. Default: off. */
  itkSetMacro(InvalidTensorsAreWalls, bool);
  itkGetConstMacro(InvalidTensorsAreWalls, bool);
  itkBooleanMacro(InvalidTensorsAreWalls);

  /** How many of the last axes are parameters, such as a radius: 0, 1 or 2, leaving 2 or 3 spatial axes. A tensor that
   * couples the two kinds is an error. Default: the axes after the third. */
  itkSetMacro(ParameterDimension, unsigned int);
  itkGetConstMacro(ParameterDimension, unsigned int);

  /** Default: LBR. */
  itkSetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);
  itkGetEnumMacro(Scheme, FastMarchingLBREnums::Scheme);

  /** The order of accuracy, 1 or 2. The second needs LBR, and falls back to the first wherever the metric or the
   * distance is not smooth. Default: 1. */
  itkSetMacro(Order, unsigned int);
  itkGetConstMacro(Order, unsigned int);

  /** Whether to add steps along fast tubes too thin for the stencils. Needs LBR. Default: off. */
  itkSetMacro(ThinTubeRefinement, bool);
  itkGetConstMacro(ThinTubeRefinement, bool);
  itkBooleanMacro(ThinTubeRefinement);

  /** How many unmasked pixels the last update took as walls through InvalidTensorsAreWalls. */
  itkGetConstMacro(NumberOfInvalidTensors, SizeValueType);

  /** Why the scheme is not consistent on the last input, or nothing. It is also given as an ITK warning. */
  std::string
  GetWarning() const
  {
    return m_Warning;
  }

protected:
  using SolverType = fmlbr::detail::Solver<ImageDimension>;
  using SettingsType = fmlbr::detail::SolverSettings<ImageDimension>;
  using PositionType = fmlbr::detail::Position<ImageDimension>;

  /** A solver, with the view of the input that it reads. */
  struct Engine
  {
    std::unique_ptr<fmlbr::detail::MetricField<ImageDimension>> field;
    std::unique_ptr<SolverType>                                 solver;
  };

  FastMarchingLBRBase();
  ~FastMarchingLBRBase() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  fmlbrWholeImagesMacro(ImageDimension);

  const TMetricImage *
  GetMetric() const
  {
    return static_cast<const TMetricImage *>(this->GetPrimaryInput());
  }

  /** Checks the input. `settings` holds what only the caller knows. */
  Engine
  MakeEngine(SettingsType settings, const fmlbr::detail::Runtime & runtime);

  /** Runs the body of GenerateData, and names the pixel of a tensor that the solver refuses. */
  void
  Generate(const std::function<void(const fmlbr::detail::Runtime &)> & work);

  /** The solver's position of a point or an index, or those of a list of points. Throws unless they are open. */
  template <typename TGiven>
  auto
  Locate(SolverType & solver, const TGiven & given, const char * role) const
  {
    return detail::lbr::Grid<ImageDimension>::Locate(GetMetric(), given, role, [&](const auto & pixel) {
      return solver.IsOpen(pixel) ? nullptr : "on a wall: a pixel that is masked, invalid or of speed zero";
    });
  }

private:
  AxisFlagsType                m_PeriodicAxes{ AxisFlagsType::Filled(false) };
  double                       m_TurnCost{ 0.0 };
  bool                         m_InputIsDiffusion{ false };
  bool                         m_TensorsAlongImageAxes{ false };
  bool                         m_InvalidTensorsAreWalls{ false };
  bool                         m_ThinTubeRefinement{ false };
  unsigned int                 m_ParameterDimension{ ImageDimension > 3 ? ImageDimension - 3 : 0 };
  unsigned int                 m_Order{ 1 };
  FastMarchingLBREnums::Scheme m_Scheme{ FastMarchingLBREnums::Scheme::LBR };
  SizeValueType                m_NumberOfInvalidTensors{ 0 };
  std::string                  m_Warning;
};

namespace detail
{
template <typename T, unsigned int D>
using FastMarchingLBRTensorImage = Image<SymmetricSecondRankTensor<T, D>, D>;
} // namespace detail

} // namespace itk

/** Applies a macro to each input type and precision for which the library holds the compiled filters. */
#define FMLBR_FOR_EACH_METRIC_IMAGE(action, linkage)                                                                   \
  action(linkage, detail::FastMarchingLBRTensorImage, float, 2);                                                       \
  action(linkage, detail::FastMarchingLBRTensorImage, float, 3);                                                       \
  action(linkage, detail::FastMarchingLBRTensorImage, double, 2);                                                      \
  action(linkage, detail::FastMarchingLBRTensorImage, double, 3);                                                      \
  action(linkage, Image, float, 2);                                                                                    \
  action(linkage, Image, float, 3);                                                                                    \
  action(linkage, Image, double, 2);                                                                                   \
  action(linkage, Image, double, 3)

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastMarchingLBRBase.hxx"
#endif

#endif
