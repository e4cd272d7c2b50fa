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
#ifndef itkFastMarchingLBRImageFilter_h
#define itkFastMarchingLBRImageFilter_h

#include "itkFastMarchingLBRBase.h"

#include "itkImageToImageFilter.h"
#include "itkLevelSetNode.h"
#include "itkVectorContainer.h"

namespace itk
{

/** \class FastMarchingLBRImageFilter
 * \brief The distance from seeds in a Riemannian metric, by fast marching with lattice basis reduction.
 *
 * Solves the anisotropic eikonal equation in one pass, at a cost that hardly depends on the anisotropy, with outflow at
 * the image's border. FastMarchingLBRBase describes the input. Every pixel that is face-connected to a seed is reached,
 * and no other. Pixels not reached, or not yet when the march stops, hold GetLargeValue().
 *
 * The march has the precision of the output's pixel, float or double. It runs on as many threads as the filter has
 * work units, and their number does not change the result.
 *
 * J.-M. Mirebeau, "Anisotropic Fast-Marching on cartesian grids using Lattice Basis Reduction".
 *
 * \sa FastMarchingLBRMinimalPathFilter
 * \ingroup FastMarchingLBR
 */
template <typename TMetricImage, typename TOutputImage = Image<float, TMetricImage::ImageDimension>>
class ITK_TEMPLATE_EXPORT FastMarchingLBRImageFilter
  : public FastMarchingLBRBase<TMetricImage, ImageToImageFilter<TMetricImage, TOutputImage>>
{
public:
  ITK_DISALLOW_COPY_AND_MOVE(FastMarchingLBRImageFilter);

  using Self = FastMarchingLBRImageFilter;
  using Superclass = FastMarchingLBRBase<TMetricImage, ImageToImageFilter<TMetricImage, TOutputImage>>;
  using Pointer = SmartPointer<Self>;
  using ConstPointer = SmartPointer<const Self>;

  static constexpr unsigned int ImageDimension = TMetricImage::ImageDimension;

  using PixelType = typename TOutputImage::PixelType;
  using PointType = typename TMetricImage::PointType;
  using IndexType = typename TMetricImage::IndexType;
  using NodeType = LevelSetNode<PixelType, ImageDimension>;
  using NodeContainer = VectorContainer<unsigned int, NodeType>;
  using LabelImageType = Image<unsigned int, ImageDimension>;
  using DirectionImageType = Image<Vector<PixelType, ImageDimension>, ImageDimension>;
  static_assert(std::is_floating_point_v<PixelType>, "Distances are float or double.");

  itkNewMacro(Self);

  itkOverrideGetNameOfClassMacro(FastMarchingLBRImageFilter);

  /** What a pixel that is not reached holds: half the largest value of its type. */
  static PixelType
  GetLargeValue()
  {
    return NumericTraits<PixelType>::max() / 2;
  }

  /** Adds a seed at a physical point, which need not be a pixel's centre, with a start value in units of distance.
   * The output is the least over all seeds of start value plus distance. */
  void
  AddTrialPoint(const PointType & point, double value = 0.0);

  /** Adds a seed at a pixel. */
  void
  AddTrialIndex(const IndexType & index, double value = 0.0);

  /** Makes this physical point the only trial point. */
  void
  SetTrialPoint(const PointType & point);

  /** A seed that was added one by one, as a physical point. One that was given as an index needs the input. */
  PointType
  GetTrialPoint(unsigned int i = 0) const;

  /** Removes the trial points, those of SetTrialPoints too. */
  void
  ClearTrialPoints();

  /** More seeds, as FastMarchingImageFilter takes them. Default: none. */
  itkSetObjectMacro(TrialPoints, NodeContainer);
  itkGetModifiableObjectMacro(TrialPoints, NodeContainer);

  /** Seeds whose values stay as given, whatever other seeds lie near: Dirichlet data. Default: none. */
  itkSetObjectMacro(AlivePoints, NodeContainer);
  itkGetModifiableObjectMacro(AlivePoints, NodeContainer);

  /** Alive points as an image on the input's grid: each pixel below GetLargeValue() that is no wall. Default: none. */
  itkSetInputMacro(SeedImage, TOutputImage);
  itkGetInputMacro(SeedImage, TOutputImage);

  /** Adds a target at a physical point; it is reached with its nearest pixel. See SetTargetReachedMode. */
  void
  AddTargetPoint(const PointType & point);

  void
  AddTargetIndex(const IndexType & index);

  /** Removes the targets, those of SetTargetPoints too. */
  void
  ClearTargetPoints();

  /** More targets, whose values are ignored. Default: none. */
  itkSetObjectMacro(TargetPoints, NodeContainer);
  itkGetModifiableObjectMacro(TargetPoints, NodeContainer);

  /** How many targets stop the march. Default: NoTargets, as in FastMarchingUpwindGradientImageFilter. */
  itkSetEnumMacro(TargetReachedMode, FastMarchingLBREnums::TargetReachedMode);
  itkGetEnumMacro(TargetReachedMode, FastMarchingLBREnums::TargetReachedMode);

  void
  SetTargetReachedModeToNoTargets()
  {
    this->SetTargetReachedMode(FastMarchingLBREnums::TargetReachedMode::NoTargets);
  }

  void
  SetTargetReachedModeToOneTarget()
  {
    this->SetTargetReachedMode(FastMarchingLBREnums::TargetReachedMode::OneTarget);
  }

  void
  SetTargetReachedModeToSomeTargets(SizeValueType numberOfTargets)
  {
    this->SetTargetReachedMode(FastMarchingLBREnums::TargetReachedMode::SomeTargets);
    this->SetNumberOfTargets(numberOfTargets);
  }

  void
  SetTargetReachedModeToAllTargets()
  {
    this->SetTargetReachedMode(FastMarchingLBREnums::TargetReachedMode::AllTargets);
  }

  /** How many targets SomeTargets means. Default: 1. */
  itkSetMacro(NumberOfTargets, SizeValueType);
  itkGetConstMacro(NumberOfTargets, SizeValueType);

  /** No pixel beyond this distance is reached. Default: infinity. */
  itkSetMacro(StoppingValue, double);
  itkGetConstMacro(StoppingValue, double);

  /** The march ends with the first pixel whose minimal path has this Euclidean length, in physical units, over the
   * spatial axes. Default: infinity. */
  itkSetMacro(StoppingPathLength, double);
  itkGetConstMacro(StoppingPathLength, double);

  itkGetEnumMacro(StopReason, FastMarchingLBREnums::StopReason);

  /** The largest distance of a target that was reached, or GetLargeValue() if none was. */
  itkGetConstMacro(TargetValue, double);

  /** Whether to fill GetLabelImage(). Default: off. */
  itkSetMacro(GenerateLabelImage, bool);
  itkGetConstMacro(GenerateLabelImage, bool);
  itkBooleanMacro(GenerateLabelImage);

  /** Whether to fill GetPathLengthImage(). Default: off. */
  itkSetMacro(GeneratePathLengthImage, bool);
  itkGetConstMacro(GeneratePathLengthImage, bool);
  itkBooleanMacro(GeneratePathLengthImage);

  /** Whether to fill GetDirectionImage(). Default: off. */
  itkSetMacro(GenerateDirectionImage, bool);
  itkGetConstMacro(GenerateDirectionImage, bool);
  itkBooleanMacro(GenerateDirectionImage);

  /** The nearest seed, or 0 where not reached. Seeds count from 1: those added one by one, then TrialPoints, then
   * AlivePoints, and last the SeedImage as one. */
  LabelImageType *
  GetLabelImage();

  /** The Euclidean length of each pixel's minimal path, in physical units; GetLargeValue() where not reached. */
  TOutputImage *
  GetPathLengthImage();

  /** The unit physical vector along each pixel's minimal path, towards the seed; zero at seeds and where not reached.
   */
  DirectionImageType *
  GetDirectionImage();

  /** Includes the times of the node containers. */
  ModifiedTimeType
  GetMTime() const override;

protected:
  FastMarchingLBRImageFilter();
  ~FastMarchingLBRImageFilter() override = default;

  void
  PrintSelf(std::ostream & os, Indent indent) const override;

  using Superclass::MakeOutput;
  DataObject::Pointer
  MakeOutput(const ProcessObject::DataObjectIdentifierType & name) override;

  void
  GenerateData() override;

private:
  using SolverType = fmlbr::detail::Solver<ImageDimension>;
  using PositionType = fmlbr::detail::Position<ImageDimension>;

  /** A point or a pixel, as the user gave it. */
  struct Place
  {
    bool      isIndex;
    PointType point;
    IndexType index;
    double    value;
  };

  static std::vector<Place>
  Join(std::vector<Place> places, const NodeContainer * nodes);

  PositionType
  LocatePlace(SolverType & solver, const Place & place, const char * role) const;

  fmlbr::detail::Index<TMetricImage::ImageDimension>
  GetLastPixel() const;

  /** Returns the positions of the seeds that have labels of their own. */
  std::vector<PositionType>
  AddSeeds(SolverType & solver) const;

  fmlbr::detail::StopCondition<ImageDimension>
  MakeStopCondition(SolverType & solver) const;

  void
  WriteDistances(const SolverType & solver);

  void
  WriteOrigins(SolverType & solver, const std::vector<PositionType> & seeds);

  std::vector<Place>              m_Seeds;
  std::vector<Place>              m_Targets;
  typename NodeContainer::Pointer m_TrialPoints;
  typename NodeContainer::Pointer m_AlivePoints;
  typename NodeContainer::Pointer m_TargetPoints;

  FastMarchingLBREnums::TargetReachedMode m_TargetReachedMode{ FastMarchingLBREnums::TargetReachedMode::NoTargets };
  FastMarchingLBREnums::StopReason        m_StopReason{ FastMarchingLBREnums::StopReason::NotRun };

  SizeValueType m_NumberOfTargets{ 1 };
  double        m_StoppingValue{ fmlbr::detail::Infinity };
  double        m_StoppingPathLength{ fmlbr::detail::Infinity };
  double        m_TargetValue{ GetLargeValue() };
  bool          m_GenerateLabelImage{ false };
  bool          m_GeneratePathLengthImage{ false };
  bool          m_GenerateDirectionImage{ false };
};

} // namespace itk

#ifndef ITK_MANUAL_INSTANTIATION
#  include "itkFastMarchingLBRImageFilter.hxx"
#endif

#define FMLBR_IMAGE_FILTER(linkage, TMetric, T, D)                                                                     \
  linkage class FastMarchingLBRBase<TMetric<T, D>, ImageToImageFilter<TMetric<T, D>, Image<T, D>>>;                    \
  linkage class FastMarchingLBRImageFilter<TMetric<T, D>, Image<T, D>>

#ifndef ITK_WRAPPING_PARSER
namespace itk
{
FMLBR_FOR_EACH_METRIC_IMAGE(FMLBR_IMAGE_FILTER, extern template);
} // namespace itk
#endif

#endif
