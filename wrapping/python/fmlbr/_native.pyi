import enum
from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ._listener import Listener

version: str

class Job(enum.Enum):
    distance = 0
    path = 1
    metric = 2
    trace = 3
    segment = 4

class Geometry:
    stored_axes: int
    size: Sequence[int]
    spacing: Sequence[float]
    origin: Sequence[float]
    direction: Sequence[Sequence[float]]
    time_step: float
    time_origin: float
    is_placed: bool
    nifti_header: bytes
    def count_coordinates(self) -> int: ...

class Image:
    geometry: Geometry
    components: int
    files: list[str]
    @staticmethod
    def borrow(pixels: NDArray[Any], geometry: Geometry, name: str, /) -> Image: ...
    def lend(self) -> NDArray[Any]: ...
    def is_empty(self) -> bool: ...

class Landmark:
    position: Sequence[float]
    coordinates: int
    is_index: bool
    has_stated_frame: bool
    value: float

class Route:
    def __init__(self, starts: list[Landmark], via: list[Landmark], ends: list[Landmark], /) -> None: ...

class Line:
    points: list[list[float]]
    distances: list[float]
    radii: list[float]
    parent: int
    start_label: str
    end_label: str
    def length(self) -> float: ...
    def mean_radius(self) -> float: ...
    def tortuosity(self) -> float: ...

class Result:
    job: Job
    geometry: Geometry
    input: Image
    image: Image
    labels: Image
    lengths: Image
    directions: Image
    lines: list[Line]
    settings: list[tuple[str, Any]]
    seconds: list[tuple[str, float]]
    input_files: list[str]

class CommonOptions: ...
class FieldOptions(CommonOptions): ...
class DistanceOptions(FieldOptions): ...
class VesselOptions(CommonOptions): ...

class Outputs:
    files: list[str]
    def list_names(self) -> list[str]: ...
    def needs_image(self) -> bool: ...

class Tracer:
    def trace(self, listener: Listener, routes: list[Route], with_image: bool, /) -> Result: ...

def read_image(listener: Listener, path: str, /) -> Image: ...
def set_spacing(image: Image, spacing: list[float], /) -> None: ...
def read_points(path: str, /) -> list[list[Landmark]]: ...
def to_routes(lists: list[list[Landmark]], /) -> list[Route]: ...
def check_output_names(outputs: Outputs, job: Job, input_files: list[str], /) -> None: ...
def check_outputs_fit(outputs: Outputs, job: Job, geometry: Geometry, /) -> None: ...
def save(listener: Listener, result: Result, outputs: Outputs, /) -> None: ...
def distance(listener: Listener, field: Image, sources: list[Landmark], options: CommonOptions, /) -> Result: ...
def metric(listener: Listener, image: Image, options: CommonOptions, /) -> Result: ...
def segment(listener: Listener, image: Image, roots: list[Landmark], options: CommonOptions, /) -> Result: ...
def make_tracer(listener: Listener, image: Image, options: CommonOptions, /) -> Tracer: ...
def run_command(arguments: list[bytes], /) -> int: ...
