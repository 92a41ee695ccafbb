"""A unit test of a 6809 routine, with its cycle count. Run it as it is, or under pytest."""

import unittest
from pathlib import Path

import draig

RETURN = 0x0100
STACK = 0x7FFE


class TimesTen(unittest.TestCase):
    def setUp(self) -> None:
        source = Path(__file__).with_name("multiply.asm")
        self.machine = draig.start("--machine", "bare", "--paused", source)
        self.addCleanup(self.machine.close)
        self.machine.call("break.add", address=RETURN)

    def times_ten(self, number: int) -> tuple[int, int]:
        """Calls the routine, and returns D and the cycles that it took."""
        machine = self.machine
        machine.write(STACK, RETURN.to_bytes(2, "big"))
        machine.call("cpu.set", d=number, s=STACK, pc=machine.evaluate("times10"))
        before = machine.call("machine.status")["cycles"]
        stop = machine.call("exec.run", cycles=1000)
        self.assertEqual(stop["reason"], "breakpoint", "it did not return")
        return machine.call("cpu.get")["d"], stop["cycles"] - before

    def test_results(self) -> None:
        for number in 0, 1, 255, 6553, 65535:
            self.assertEqual(self.times_ten(number)[0], number * 10 % 65536)

    def test_speed(self) -> None:
        self.assertEqual(self.times_ten(1234)[1], 33)


if __name__ == "__main__":
    unittest.main()
