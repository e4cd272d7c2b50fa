// What ITK's pipeline expects of any filter. A new filter gets a Case, and a place in the list of types.
#include "TestImages.h"
#include "itkFastMarchingLBRCenterlineFilter.h"
#include "itkFastMarchingLBRColorToGreyImageFilter.h"
#include "itkFastMarchingLBRImageFilter.h"
#include "itkFastMarchingLBRMaskCenterlinesFilter.h"
#include "itkFastMarchingLBRMinimalPathFilter.h"
#include "itkFastMarchingLBRStraightenImageFilter.h"
#include "itkFastMarchingLBRTubeMaskFilter.h"
#include "itkFastMarchingLBRTubularityImageFilter.h"
#include "itkFastMarchingLBRVesselMetricImageFilter.h"
#include "itkFastMarchingLBRVesselTreeFilter.h"

#include "itkPlatformMultiThreader.h"
#include "itkRGBPixel.h"
#include "itkSpatialObjectReader.h"
#include "itkSpatialObjectWriter.h"

#include <thread>

namespace
{

using namespace itk::testing;
using Grey = itk::Image<float, 2>;
using Color = itk::Image<itk::RGBPixel<float>, 2>;
using Mask = itk::Image<unsigned char, 2>;
using Numbers = std::vector<double>;
using Centerline = itk::FastMarchingLBRCenterlineFilter<Grey>;

const itk::Size<2>  size{ { 96, 64 } };
const itk::Index<2> start{ { 0, 0 } };

/** A bright, arched vessel from (8, 32) to (88, 32); in a mask, ones. */
template <typename TImage>
void
Draw(TImage * image, double arch)
{
  for (itk::SizeValueType i = 0; i < size[0] * size[1]; ++i)
  {
    const auto [y, x] = std::div(static_cast<int>(i), static_cast<int>(size[0]));
    const double away = std::abs(y - 32 - arch * std::sin((x - 8) * itk::Math::pi / 80));
    const double grey = 1 + 99 * std::clamp(3.5 - away, 0.0, 1.0);
    image->GetBufferPointer()[i] =
      typename TImage::PixelType(static_cast<float>(std::is_same_v<TImage, Mask> ? grey > 50 : grey));
  }
}

/** Stands for a reader: it can make its image again. */
template <typename TImage>
class Source : public itk::ImageSource<TImage>
{
public:
  using Self = Source;
  using Pointer = itk::SmartPointer<Self>;
  itkNewMacro(Self);

protected:
  void
  GenerateOutputInformation() override
  {
    this->GetOutput()->SetLargestPossibleRegion({ start, size });
  }

  void
  GenerateData() override
  {
    this->GetOutput()->SetBufferedRegion({ start, size });
    this->GetOutput()->Allocate();
    Draw(this->GetOutput(), 12);
  }
};

/** Like TBB's threader at its worst: no unit runs on the calling thread, and they run backwards, one at a time. */
class ContraryThreader : public itk::PlatformMultiThreader
{
public:
  using Self = ContraryThreader;
  using Pointer = itk::SmartPointer<Self>;
  itkNewMacro(Self);

  void
  SingleMethodExecute() override
  {
    for (itk::ThreadIdType id = m_NumberOfWorkUnits; id-- > 0;)
    {
      WorkUnitInfo unit{};
      unit.WorkUnitID = id;
      unit.NumberOfWorkUnits = m_NumberOfWorkUnits;
      unit.UserData = m_SingleData;
      std::thread([&] { m_SingleMethod(&unit); }).join();
    }
  }
};

template <typename TPixel>
Numbers
Read(const itk::Image<TPixel, 2> * image)
{
  using Number = typename itk::NumericTraits<TPixel>::ValueType;
  const auto * first = reinterpret_cast<const Number *>(image->GetBufferPointer());
  const auto * end =
    reinterpret_cast<const Number *>(image->GetBufferPointer() + image->GetBufferedRegion().GetNumberOfPixels());
  return { first, end };
}

Numbers
Read(const itk::PolyLineParametricPath<2> * path)
{
  Numbers numbers;
  for (const auto & vertex : path->GetVertexList()->CastToSTLConstContainer())
  {
    numbers.insert(numbers.end(), vertex.begin(), vertex.end());
  }
  return numbers;
}

Numbers
Read(const itk::SpatialObject<2> * group)
{
  Numbers numbers;
  for (const auto & tube : itk::detail::lbr::ReadTubes<2>(group, Grey::New()))
  {
    for (std::size_t i = 0; i < tube.points.size(); ++i)
    {
      numbers.insert(numbers.end(), { tube.points[i][0], tube.points[i][1], tube.radii[i] });
    }
  }
  return numbers;
}

/** A case has a filter, its input's type, and a Set that calls the filter's setters with the same values each time. */
template <typename TFilter, typename TInput = Grey>
struct Case
{
  using Filter = TFilter;
  using Input = TInput;

  static void
  Set(Filter *)
  {}
};

template <typename TFilter>
struct RouteCase : Case<TFilter>
{
  static void
  Set(TFilter * filter)
  {
    filter->SetStartPoint(At(8, 32));
    filter->ClearWayPoints();
    filter->SetEndPoint(At(88, 32));
    EXPECT_EQ(filter->GetStartPoint(), At(8, 32));
    EXPECT_EQ(filter->GetEndPoint(), At(88, 32));
  }
};

struct Distance : Case<itk::FastMarchingLBRImageFilter<Grey>>
{
  static void
  Set(Filter * filter)
  {
    filter->SetTrialPoint(At(8, 32));
    filter->ClearTargetPoints();
    EXPECT_EQ(filter->GetTrialPoint(), At(8, 32));
  }
};

struct Tree : Case<itk::FastMarchingLBRVesselTreeFilter<Grey>>
{
  static void
  Set(Filter * filter)
  {
    filter->SetRootPoint(At(8, 32));
    EXPECT_EQ(filter->GetRootPoint(), At(8, 32));
  }
};

/** Its tubes come from a filter that reads the same image, as in most pipelines. */
struct TubeMask : Case<itk::FastMarchingLBRTubeMaskFilter<Grey>>
{
  Centerline::Pointer tubes = Centerline::New();

  void
  Set(Filter * filter) const
  {
    tubes->SetInput(filter->GetInput());
    RouteCase<Centerline>::Set(tubes);
    filter->SetTubes(tubes->GetOutput());
  }
};

struct Straighten : Case<itk::FastMarchingLBRStraightenImageFilter<Grey>>
{
  Filter::TubeType::Pointer tube = Filter::TubeType::New();

  Straighten()
  {
    Filter::TubeType::TubePointListType points(2);
    points[0].SetPositionInObjectSpace(At(8, 32));
    points[1].SetPositionInObjectSpace(At(88, 32));
    tube->SetPoints(points);
    tube->Update();
  }

  void
  Set(Filter * filter) const
  {
    filter->SetTube(tube);
    filter->SetWidth(60);
    EXPECT_EQ(filter->GetWidth(), 60);
  }
};

using Cases = testing::Types<Distance,
                             RouteCase<itk::FastMarchingLBRMinimalPathFilter<Grey>>,
                             RouteCase<Centerline>,
                             Tree,
                             TubeMask,
                             Straighten,
                             Case<itk::FastMarchingLBRMaskCenterlinesFilter<Mask>, Mask>,
                             Case<itk::FastMarchingLBRTubularityImageFilter<Grey>>,
                             Case<itk::FastMarchingLBRVesselMetricImageFilter<Grey>>,
                             Case<itk::FastMarchingLBRColorToGreyImageFilter<Color>, Color>>;

template <typename TCase>
class Contract : public testing::Test
{
protected:
  using Input = typename TCase::Input;

  struct Pipeline
  {
    TCase                           setters;
    typename TCase::Filter::Pointer filter = TCase::Filter::New();

    explicit Pipeline(const Input * input)
    {
      filter->SetInput(input);
      setters.Set(filter);
    }

    Numbers
    Update()
    {
      filter->Update();
      return Read(filter->GetOutput());
    }
  };

  Contract() { Draw(m_Image.GetPointer(), 12); }

  typename Input::Pointer m_Image = MakeImage(size, typename Input::PixelType{}, start);
  Pipeline                m_Pipeline{ m_Image };
  itk::ProcessObject *    m_Filter = m_Pipeline.filter;
};
TYPED_TEST_SUITE(Contract, Cases, );

TYPED_TEST(Contract, ModifiedAfterPixelsChangeInPlaceGivesWhatANewFilterGives)
{
  const Numbers before = this->m_Pipeline.Update();
  Draw(this->m_Image.GetPointer(), -9);
  for (const auto & input : this->m_Filter->GetInputs())
  {
    if (input && input->GetSource())
    {
      input->GetSource()->Modified();
    }
  }
  this->m_Filter->Modified();
  const Numbers after = this->m_Pipeline.Update();
  EXPECT_NE(after, before);
  EXPECT_EQ(after, typename TestFixture::Pipeline(this->m_Image).Update());
}

TYPED_TEST(Contract, SettersThatChangeNothingStartNoRun)
{
  int runs = 0;
  this->m_Filter->AddObserver(itk::StartEvent(), [&](const itk::EventObject &) { ++runs; });
  this->m_Pipeline.Update();
  this->m_Pipeline.filter->SetInput(this->m_Image);
  this->m_Pipeline.setters.Set(this->m_Pipeline.filter);
  this->m_Pipeline.Update();
  EXPECT_EQ(runs, 1);
}

TYPED_TEST(Contract, AnInputThatIsReleasedIsMadeAgain)
{
  const auto source = Source<typename TestFixture::Input>::New();
  source->ReleaseDataFlagOn();
  typename TestFixture::Pipeline pipeline(source->GetOutput());
  const Numbers                  expected = this->m_Pipeline.Update();
  EXPECT_EQ(pipeline.Update(), expected);
  EXPECT_EQ(source->GetOutput()->GetBufferPointer(), nullptr);
  pipeline.filter->Modified();
  EXPECT_EQ(pipeline.Update(), expected);
}

TYPED_TEST(Contract, AnImageWithNoPixelsIsRefused)
{
  const auto bare = TestFixture::Input::New();
  bare->SetRegions(size);
  ExpectRefusal(typename TestFixture::Pipeline(bare).filter, "not wholly in memory");
}

TYPED_TEST(Contract, AnAbortThrowsAndTheNextUpdateIsWhole)
{
  const auto tag = this->m_Filter->AddObserver(
    itk::ProgressEvent(), [&](const itk::EventObject &) { this->m_Filter->AbortGenerateDataOn(); });
  EXPECT_THROW(this->m_Filter->Update(), itk::ProcessAborted);
  this->m_Filter->RemoveObserver(tag);
  EXPECT_EQ(this->m_Pipeline.Update(), typename TestFixture::Pipeline(this->m_Image).Update());
}

TYPED_TEST(Contract, AnyThreaderGivesTheResultOfOneThreadAndProgressRisesOnTheCallersThread)
{
  this->m_Filter->SetNumberOfWorkUnits(1);
  const Numbers                                        expected = this->m_Pipeline.Update();
  const std::array<itk::MultiThreaderBase::Pointer, 3> threaders{ itk::MultiThreaderBase::New(),
                                                                  itk::PlatformMultiThreader::New().GetPointer(),
                                                                  ContraryThreader::New().GetPointer() };
  for (const auto & threader : threaders)
  {
    typename TestFixture::Pipeline pipeline(this->m_Image);
    threader->SetMaximumNumberOfThreads(3);
    pipeline.filter->SetMultiThreader(threader);
    pipeline.filter->SetNumberOfWorkUnits(3);
    std::vector<float> progress;
    pipeline.filter->AddObserver(itk::ProgressEvent(),
                                 [&, caller = std::this_thread::get_id()](const itk::EventObject &) {
                                   EXPECT_EQ(std::this_thread::get_id(), caller);
                                   progress.push_back(pipeline.filter->GetProgress());
                                 });
    EXPECT_EQ(pipeline.Update(), expected);
    EXPECT_TRUE(!progress.empty() && std::is_sorted(progress.begin(), progress.end()) && progress.back() == 1.0F);
    EXPECT_GE(threader->GetMaximumNumberOfThreads(), 3U);
  }
}

TYPED_TEST(Contract, ARequestForAPartGivesTheWhole)
{
  const Numbers                  expected = this->m_Pipeline.Update();
  typename TestFixture::Pipeline pipeline(this->m_Image);
  pipeline.filter->UpdateOutputInformation();
  if (auto * image = dynamic_cast<itk::ImageBase<2> *>(pipeline.filter->GetOutput()))
  {
    image->SetRequestedRegion({ { { 40, 30 } }, { { 9, 9 } } });
  }
  EXPECT_EQ(pipeline.Update(), expected);
}

TYPED_TEST(Contract, PrintNamesTheClass)
{
  std::ostringstream text;
  this->m_Filter->Print(text);
  EXPECT_EQ(text.str().find("FastMarchingLBR"), 0U);
  EXPECT_EQ(text.str().find(" ("), text.str().find("Filter (") + 6);
}

Centerline::Pointer
MakeCenterline(const Grey * image)
{
  auto filter = Centerline::New();
  filter->SetInput(image);
  RouteCase<Centerline>::Set(filter);
  return filter;
}

TEST(TubeOutput, APointCanBeAddedWhileTheSourceReleasesItsImage)
{
  const auto source = Source<Grey>::New();
  source->ReleaseDataFlagOn();
  const auto lines = MakeCenterline(source->GetOutput());
  lines->SetEndPoint(At(48, 44));
  const auto mask = TubeMask::Filter::New();
  mask->SetInput(source->GetOutput());
  mask->SetTubes(lines->GetOutput());
  mask->Update();
  EXPECT_EQ(mask->GetOutput()->GetPixel({ { 68, 40 } }), 0);
  lines->AddEndPoint(At(88, 32));
  mask->Update();
  EXPECT_EQ(mask->GetOutput()->GetPixel({ { 68, 40 } }), 1);
}

TEST(TubeOutput, ItksWriterTakesAResultWithAnUnreachedEnd)
{
  const auto source = Source<Grey>::New();
  const auto mask = MakeImage<unsigned char, 2>(size, 1);
  for (itk::IndexValueType y = 0; y < 64; ++y)
  {
    mask->SetPixel({ { 70, y } }, 0);
  }
  const auto lines = MakeCenterline(source->GetOutput());
  lines->SetMaskImage(mask);
  lines->AddEndPoint(At(48, 44));
  lines->Update();
  ASSERT_FALSE(lines->IsReached(0));

  const std::string file = testing::TempDir() + "FastMarchingLBRUnreached.tre";
  const auto        writer = itk::SpatialObjectWriter<2>::New();
  writer->SetInput(lines->GetOutput());
  writer->SetFileName(file);
  writer->Update();
  const auto reader = itk::SpatialObjectReader<2>::New();
  reader->SetFileName(file);
  reader->Update();
  EXPECT_EQ(Read(reader->GetGroup()).size(), 3 * lines->GetTube(1)->GetNumberOfPoints());
  std::remove(file.c_str());
}

TEST(TubeOutput, TangentsAndNormalsAreUnitVectorsAtRightAnglesEvenOnATubeOfNoLength)
{
  const auto source = Source<Grey>::New();
  const auto lines = MakeCenterline(source->GetOutput());
  lines->AddEndPoint(At(8, 32));
  lines->Update();
  for (const unsigned int tube : { 0U, 1U })
  {
    ASSERT_TRUE(lines->IsReached(tube));
    for (const auto & point : lines->GetTube(tube)->GetPoints())
    {
      EXPECT_GT(point.GetTangentInObjectSpace()[0], 0.5);
      EXPECT_NEAR(point.GetTangentInObjectSpace().GetNorm(), 1.0, 1e-12);
      EXPECT_NEAR(point.GetNormal1InObjectSpace().GetNorm(), 1.0, 1e-12);
      EXPECT_NEAR(point.GetNormal1InObjectSpace() * point.GetTangentInObjectSpace(), 0.0, 1e-12);
    }
  }
}

} // namespace
