#include "write/Save.h"

#include "data/Error.h"
#include "read/ReadPoints.h"

#include "itkSpatialObjectReader.h"
#include "itkSpatialObjectWriter.h"
#include "itkTubeSpatialObject.h"

#include <gtest/gtest.h>

#include <filesystem>
#include <random>

namespace
{

using namespace fmlbr::app;

class SaveTest : public ::testing::Test
{
protected:
  SaveTest()
  {
    std::filesystem::create_directory(folder);
    tree.job = Job::Segment;
    tree.geometry.size = { 9, 9, 9 };
    tree.lines = { { { { 1, 2, 3 }, { 4, 5, 6.25 } }, { 0, 1 }, { 2, 1.5 }, -1, "", "" },
                   { { { 4, 5, 6.25 }, { -7, 8, 9 } }, { 1, 2 }, { 1.5, 0.75 }, 0, "", "" } };
  }

  ~SaveTest() override { std::filesystem::remove_all(folder); }

  std::filesystem::path folder = std::filesystem::temp_directory_path() / Text("fmlbr-test-", std::random_device()());
  Result                tree;
  Outputs               outputs;
};

TEST_F(SaveTest, ItkReadsOurTubesAndWeReadItks)
{
  outputs.files = { (folder / "ours.tre").string() };
  Save(tree, outputs);
  const auto reader = itk::SpatialObjectReader<3>::New();
  reader->SetFileName(outputs.files[0]);
  reader->Update();
  const auto * branch = dynamic_cast<itk::TubeSpatialObject<3> *>(reader->GetGroup()->GetObjectById(2));
  ASSERT_NE(branch, nullptr);
  EXPECT_EQ(branch->GetParent()->GetId(), 1);
  ASSERT_EQ(branch->GetNumberOfPoints(), 2U);
  EXPECT_EQ(branch->GetPoints()[1].GetPositionInWorldSpace()[0], -7);
  EXPECT_EQ(branch->GetPoints()[1].GetRadiusInWorldSpace(), 0.75);

  const auto writer = itk::SpatialObjectWriter<3>::New();
  writer->SetInput(reader->GetGroup());
  writer->SetFileName((folder / "itk.tre").string());
  writer->Update();
  const PointLists lists = ReadPoints((folder / "itk.tre").string());
  ASSERT_EQ(lists.size(), 2U);
  EXPECT_EQ(lists[1][0].position, tree.lines[1].points[0]);
}

TEST_F(SaveTest, CancellingBeforeTheLastFileLeavesNone)
{
  outputs.files = { (folder / "a.csv").string(), (folder / "b.swc").string() };
  Feedback feedback;
  feedback.progress = [](const std::string &, double fraction) { return fraction < 0.5; };
  EXPECT_THROW(Save(tree, outputs, feedback), Cancelled);
  EXPECT_TRUE(std::filesystem::is_empty(folder));
}

} // namespace
