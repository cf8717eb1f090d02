"""The only code that differs between the ESP32, the Pico W and the bench."""
