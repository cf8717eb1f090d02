"""The serial rig: a real board, whose time, sensors and network all come over its console."""

from pumpnode.boards.fed import board
from pumpnode.boards.fed.console import ConsoleWire, Stay
from pumpnode.boards.fed.feed import Feed
from pumpnode.boards.fed.tunnel import TunnelRadio
from pumpnode.boards.fed.world import World


def main(data_path: str, stay: Stay) -> None:
    world = World(Feed(ConsoleWire(stay)))
    board.run(board.FedBoard(world, TunnelRadio(world), data_path))
