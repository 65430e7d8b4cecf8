package io.manyword.engine.multiwriter;

import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.Objects;

/**
 * The (1,n) register of Section 4. Each writer owns one physical register, which everybody reads. Its head is the pair
 * of labels (current, new), and its body the current node's value.
 */
public final class OneToManyBlock implements MultiWriterBlock {
    final Region region;
    final Shape shape;
    final LabelFormat format;

    private final PhysicalRegister[] registers;

    public OneToManyBlock(Region region, long offset, Shape shape) {
        this.region = region;
        this.shape = shape;
        // The root's address, two tails' for each writer, the writer's own last one, and one to spare.
        format = new LabelFormat(shape.writers(), 2 * shape.writers() + 3);
        registers = registers(region, offset, shape);
    }

    public static long bytes(Shape shape) {
        return shape.writers() * PhysicalRegister.bytes(shape.readers(), shape.words());
    }

    @Override
    public Writer writer(int seat) {
        return new OneToManyWriter(this, shape.writerId(seat));
    }

    @Override
    public Reader reader(int seat) {
        return new OneToManyReader(this, Objects.checkIndex(seat, shape.readers()));
    }

    @Override
    public int labelBits() {
        return 2 * format.bits;
    }

    @Override
    public int controlBits() {
        return PhysicalRegister.controlBits(shape.readers(), labelBits(), 0);
    }

    static PhysicalRegister[] registers(Region region, long offset, Shape shape) {
        long stride = PhysicalRegister.bytes(shape.readers(), shape.words());
        PhysicalRegister[] registers = new PhysicalRegister[shape.writers()];
        Arrays.setAll(
                registers,
                seat -> new PhysicalRegister(region, offset + seat * stride, shape.readers(), shape.words()));
        return registers;
    }

    PhysicalRegister register(int id) {
        return registers[id - 1];
    }

    long readLabels(int id) {
        PhysicalRegister register = register(id);
        return format.checked(id, register.readHead(), register.offset);
    }

    int readCurrent(int id) {
        return format.first(readLabels(id));
    }

    int readCurrentWithValue(int id, int reader, long[] value) {
        PhysicalRegister register = register(id);
        return format.first(format.checked(id, register.read(reader, value), register.offset));
    }
}
