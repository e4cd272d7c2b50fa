// VTK's writers of these formats come with twenty more libraries to load at every start, and its legacy writer has
// a layout that readers before VTK 9 refuse.
#include "fmlbr/Grid.h"
#include "write/Mesh.h"
#include "write/Writers.h"

#include <cstring>

namespace fmlbr::app
{
namespace
{

/** How Slicer learns the frame of a model. */
constexpr const char * spaceComment = "Written by fmlbr. SPACE=LPS";

void
WriteLittleEndian(std::ostream & file, std::uint32_t word)
{
  const std::array bytes{ static_cast<char>(word),
                          static_cast<char>(word >> 8U),
                          static_cast<char>(word >> 16U),
                          static_cast<char>(word >> 24U) };
  file.write(bytes.data(), bytes.size());
}

void
WriteStl(std::ostream & file, const Mesh & mesh)
{
  using namespace detail;
  std::string header = spaceComment;
  header.resize(80, ' ');
  file << header;
  WriteLittleEndian(file, static_cast<std::uint32_t>(mesh.triangles.size()));
  for (const auto & [a, b, c] : mesh.triangles)
  {
    const Vector area = app::Cross(Subtract(mesh.points[b], mesh.points[a]), Subtract(mesh.points[c], mesh.points[a]));
    const Vector normal = AddScaled(Vector{}, area == Vector{} ? 0 : 1 / Norm(area), area);
    for (const Vector & vector : { normal, mesh.points[a], mesh.points[b], mesh.points[c] })
    {
      for (const double coordinate : vector)
      {
        const auto    single = static_cast<float>(coordinate);
        std::uint32_t word = 0;
        std::memcpy(&word, &single, sizeof(word));
        WriteLittleEndian(file, word);
      }
    }
    file.write("\0", 2);
  }
}

void
WritePoints(std::ostream & file, const Mesh & mesh, const char * prefix)
{
  for (const auto & [x, y, z] : mesh.points)
  {
    file << prefix << x << ' ' << y << ' ' << z << '\n';
  }
}

void
WriteTriangles(std::ostream & file, const Mesh & mesh, const char * prefix, int firstId)
{
  for (const auto & [a, b, c] : mesh.triangles)
  {
    file << prefix << a + firstId << ' ' << b + firstId << ' ' << c + firstId << '\n';
  }
}

} // namespace

void
WritePlainMesh(const Mesh & mesh, const std::string & name)
{
  const std::string extension = GetExtension(name);
  std::ofstream     file = CreateFileStream(name);
  if (extension == ".stl")
  {
    WriteStl(file, mesh);
  }
  else if (extension == ".obj")
  {
    file << "# " << spaceComment << '\n';
    WritePoints(file, mesh, "v ");
    WriteTriangles(file, mesh, "f ", 1);
  }
  else if (extension == ".ply")
  {
    file << "ply\nformat ascii 1.0\ncomment " << spaceComment << "\nelement vertex " << mesh.points.size()
         << "\nproperty float x\nproperty float y\nproperty float z\nelement face " << mesh.triangles.size()
         << "\nproperty list uchar int vertex_indices\nend_header\n";
    WritePoints(file, mesh, "");
    WriteTriangles(file, mesh, "3 ", 0);
  }
  else
  {
    file << "# vtk DataFile Version 3.0\n"
         << spaceComment << "\nASCII\nDATASET POLYDATA\nPOINTS " << mesh.points.size() << " double\n";
    WritePoints(file, mesh, "");
    file << "POLYGONS " << mesh.triangles.size() << ' ' << 4 * mesh.triangles.size() << '\n';
    WriteTriangles(file, mesh, "3 ", 0);
  }
  file.close();
}

} // namespace fmlbr::app
