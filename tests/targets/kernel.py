"""Linux's i2c-dev and spidev over the models, for Debian's Python under umockdev-wrapper.

Prints the test bed's folder, then answers each line of its input, an expression, with JSON.
"""

import errno
import json
import struct
import sys
import time

import gi

from isl976xx_mocks import Bench

gi.require_version("UMockdev", "1.0")
from gi.repository import UMockdev  # noqa: E402

I2C_SLAVE, I2C_FUNCS, I2C_SLAVE_FORCE, I2C_RDWR, I2C_SMBUS = 0x703, 0x705, 0x706, 0x707, 0x720
I2C_M_RD, SMBUS_READ, SMBUS_BYTE_DATA = 1, 1, 2
MESSAGE, SMBUS_CALL, SPI_TRANSFER = "HHHP", "BBIP", "QQIIHBBBBH"
POINTER = struct.calcsize("P")
SPI_MESSAGE, SPI_MODE, SPI_SPEED = 0, 1, 4

bench = Bench(strict=False)
bench.i2c.errno = errno.EREMOTEIO


def unpack(layout, data):
    return struct.unpack_from(layout, bytes(data.retrieve()))


class Device(UMockdev.IoctlBase):
    caught_up = time.monotonic()

    def answer(self, client, call):
        now = time.monotonic()  # the client sleeps in real time
        bench.advance(max(0, now - Device.caught_up))
        Device.caught_up = now
        try:
            client.complete(call(client) or 0, 0)
        except OSError as error:
            client.complete(-1, error.errno)
        return True

    def do_handle_ioctl(self, client):
        return self.answer(client, self.ioctl)


class I2CDev(Device):
    address = 0
    only_smbus = False  # as a PC's adapter

    def do_handle_write(self, client):
        return self.answer(client, self.write)

    def refuse_plain_i2c(self):
        if self.only_smbus:
            raise OSError(errno.EOPNOTSUPP, "only SMBus")

    def write(self, client):
        self.refuse_plain_i2c()
        data = bytes(client.get_arg().retrieve())
        bench.i2c._transfer(self.address, data, 0)
        return len(data)

    def ioctl(self, client):
        request, argument = client.get_request(), client.get_arg()
        if request in (I2C_SLAVE, I2C_SLAVE_FORCE):
            [self.address] = unpack("L", argument)
        elif request == I2C_FUNCS:
            argument.resolve(0, struct.calcsize("L")).update(0, struct.pack("L", 0x0EFF0009))
        elif request == I2C_RDWR:
            return self.combined(argument.resolve(0, struct.calcsize("PI")))
        elif request == I2C_SMBUS:
            self.smbus(argument.resolve(0, struct.calcsize(SMBUS_CALL)))
        else:
            raise OSError(errno.ENOTTY, "unknown ioctl")
        return 0

    def combined(self, call):
        self.refuse_plain_i2c()
        _, count = unpack("PI", call)
        size = struct.calcsize(MESSAGE)
        messages = call.resolve(0, count * size)
        written, reply, wanted = b"", None, 0
        for n in range(count):
            address, flags, length, _ = struct.unpack_from(
                MESSAGE, bytes(messages.retrieve()), n * size
            )
            data = messages.resolve((n + 1) * size - POINTER, length)
            if flags & I2C_M_RD:
                reply, wanted = data, length
            else:
                written = bytes(data.retrieve())
        read = bench.i2c._transfer(address, written, wanted)
        if reply:
            reply.update(0, read)
        return count

    def smbus(self, call):
        direction, register, kind, _ = unpack(SMBUS_CALL, call)
        if kind != SMBUS_BYTE_DATA:
            raise OSError(errno.EOPNOTSUPP, "only Read Byte and Write Byte")
        data = call.resolve(struct.calcsize(SMBUS_CALL) - POINTER, 1)
        if direction == SMBUS_READ:
            data.update(0, bench.i2c._transfer(self.address, bytes([register]), 1))
        else:
            bench.i2c._transfer(self.address, bytes([register, *data.retrieve()]), 0)


class SPIDev(Device):
    def __init__(self):
        super().__init__()
        self.settings = {SPI_MODE: b"\0", SPI_SPEED: struct.pack("I", 125_000_000)}

    def ioctl(self, client):
        request = client.get_request()
        number, size, reading = request & 0xFF, request >> 16 & 0x3FFF, request >> 31 & 1
        data = client.get_arg().resolve(0, size)
        if number == SPI_MESSAGE:
            return self.transfer(data)
        if reading:
            data.update(0, self.settings.get(number, bytes(size)))
        else:
            self.settings[number] = bytes(data.retrieve())
        return 0

    def transfer(self, data):
        _, receiving, length, speed, *_ = unpack(SPI_TRANSFER, data)
        if length > 4096:
            raise OSError(errno.EMSGSIZE, "over spidev's buffer")
        mode = self.settings[SPI_MODE][0]
        bench.spi._set_clock(
            speed or struct.unpack("I", self.settings[SPI_SPEED])[0], mode >> 1 & 1, mode & 1
        )
        read = bench.spi._transfer(bytes(data.resolve(0, length).retrieve()))
        if receiving:
            data.resolve(8, length).update(0, read)
        return length


testbed = UMockdev.Testbed.new()
for node, number, device in (("i2c-1", "89:1", I2CDev()), ("spidev0.0", "153:0", SPIDev())):
    testbed.add_from_string(
        f"P: /devices/{node}\nN: {node}=00\nE: DEVNAME=/dev/{node}\n"
        f"E: SUBSYSTEM=bench\nA: dev={number}\n"
    )
    testbed.attach_ioctl(f"/dev/{node}", device)
print(testbed.get_root_dir(), flush=True)

for line in sys.stdin:
    bench.advance(0.2)
    print(json.dumps(eval(line), default=repr), flush=True)
