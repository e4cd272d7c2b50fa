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
    centerlines = 5
    straighten = 6

class Geometry:
    stored_axes: int
    size: Sequence[int]
    spacing: Sequence[float]
    origin: Sequence[float]
    direction: Sequence[Sequence[float]]
    time_step: float
    time_origin: float
    is_placed: bool
    unit: str
    stated_unit: str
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

class Narrowing:
    def __init__(self, point: int, diameter: float, area: float, sound: float, sound_area: float, /) -> None: ...
    point: int
    diameter: float
    area: float
    reference_diameter: float
    reference_area: float
    percent_by_diameter: float
    percent_by_area: float

class BranchMeasures:
    sections: list[list[float]]
    curvatures: list[float]
    mean_curvature: float
    volume: float
    generation: int
    strahler_order: int
    narrowing: Narrowing | None

class Junction:
    def __init__(self, branches: Sequence[int], points: Sequence[int], angles: Sequence[float], /) -> None: ...
    branches: list[int]
    points: list[int]
    angles: list[float]

class Doubt:
    def __init__(self, path: int, start: int, end: int, reason: str, /) -> None: ...
    path: int
    start: int
    end: int
    reason: str

class Line:
    points: list[list[float]]
    distances: list[float]
    radii: list[float]
    parent: int
    start_label: str
    end_label: str
    label: int
    label_name: str
    measures: BranchMeasures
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
    is_graph: bool
    junctions: list[Junction]
    doubts: list[Doubt]
    settings: list[tuple[str, Any]]
    seconds: list[tuple[str, float]]
    input_files: list[str]
    def find_loop_closers(self) -> list[bool]: ...
    def get_branch_table(self) -> str: ...

class ReadOptions: ...

class Options:
    def list_names(self) -> list[str]: ...
    def needs_image(self) -> bool: ...
    def for_image(self, of: Job | Option, /) -> ReadOptions: ...
    def set_line(self, points: list[list[float]], radii: list[float], /) -> None: ...
    first_index: Sequence[float]
    returns_image: bool
    def copy(self) -> Options: ...

class Kind(enum.Enum):
    switch = 0
    once = 1
    repeated = 2
    points = 3
    image = 4

class Option:
    keyword: str
    kind: Kind
    form: str
    help: str
    def store(self, options: Options, value: str | Image, /) -> None: ...

class Tracer:
    def trace(self, listener: Listener, job: Job, options: Options, /) -> Result: ...

def list_options(job: Job | None) -> list[Option]: ...
def read_image(listener: Listener, path: str, options: ReadOptions, is_companion: bool, /) -> Image: ...
def apply_read_options(listener: Listener, image: Image, options: ReadOptions, /) -> Image: ...
def check_outputs(options: Options, job: Job, image: Image, input_files: list[str], /) -> None: ...
def save(listener: Listener, result: Result, outputs: Options, /) -> None: ...
def run(listener: Listener, job: Job, image: Image, options: Options, /) -> Result: ...
def make_tracer(listener: Listener, job: Job, image: Image, options: Options, /) -> Tracer: ...
def run_command(arguments: list[bytes], /) -> int: ...
