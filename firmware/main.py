"""What a board runs at power-on. Everything else is installed compiled."""

from pumpnode import start

start.run()
