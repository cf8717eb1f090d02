"""Seconds spent at each pulse rate, in a dozen bytes."""

from pumpcore.codec import Reader, Writer

RECORD_BINS = 12
MERGED_BINS = 32
_FINEST_SHIFT = 4
_COARSEST_SHIFT = 30


class Histogram:
    """Bin `i` counts the seconds from `(first_bin + i) << shift` mHz up to the next bin.

    Seconds at rest are not counted. Widths are powers of two on one grid, so histograms add up
    exactly.
    """

    def __init__(self, shift: int, first_bin: int, counts: list[int]) -> None:
        self.shift = shift
        self.first_bin = first_bin
        self.counts = counts

    def write(self, writer: Writer) -> None:
        writer.number_list(self.counts)
        if self.counts:
            writer.numbers(self.shift, self.first_bin)

    @staticmethod
    def read(reader: Reader) -> "Histogram":
        counts = reader.number_list(MERGED_BINS)
        if not counts:
            return Histogram(0, 0, counts)
        return Histogram(reader.count(_COARSEST_SHIFT), reader.number(), counts)

    @staticmethod
    def spanning(lowest_mhz: int, highest_mhz: int, most_bins: int, shift: int = 0) -> "Histogram":
        """The finest empty histogram, no finer than `shift`, that holds this range."""
        shift = max(shift, _FINEST_SHIFT)
        while (highest_mhz >> shift) - (lowest_mhz >> shift) >= most_bins:
            shift += 1
        first_bin = lowest_mhz >> shift
        return Histogram(shift, first_bin, [0] * ((highest_mhz >> shift) - first_bin + 1))

    def add(self, rate_mhz: int, seconds: int = 1) -> None:
        self.counts[(rate_mhz >> self.shift) - self.first_bin] += seconds

    def edge_mhz(self, index: int) -> int:
        """The lower edge of a bin."""
        return (self.first_bin + index) << self.shift

    def plus(self, other: "Histogram") -> "Histogram":
        if not (self.counts and other.counts):
            return self if self.counts else other
        both = (self, other)
        total = Histogram.spanning(
            min(part.edge_mhz(0) for part in both),
            max(part.edge_mhz(len(part.counts) - 1) for part in both),
            MERGED_BINS,
            max(self.shift, other.shift),
        )
        for part in both:
            for index, seconds in enumerate(part.counts):
                total.add(part.edge_mhz(index), seconds)
        return total
