package io.manyword.engine.multiwriter;

import io.manyword.memory.Region;
import java.util.Arrays;
import java.util.Objects;

/**
 * The sequential protocol (Figure 5): the precedence graph with nothing added. It is correct only while no two
 * operations overlap, so no named object uses it.
 */
public final class SequentialBlock implements MultiWriterBlock {
    private final Shape shape;
    private final LabelFormat format;
    private final PhysicalRegister[] registers;

    public SequentialBlock(Region region, long offset, Shape shape) {
        this.shape = shape;
        // The root's address, a tail's for each writer, and one to spare.
        format = new LabelFormat(shape.writers(), shape.writers() + 2);
        registers = OneToManyBlock.registers(region, offset, shape);
    }

    public static long bytes(Shape shape) {
        return OneToManyBlock.bytes(shape);
    }

    @Override
    public Writer writer(int seat) {
        int id = shape.writerId(seat);
        PrecedenceGraph graph = new PrecedenceGraph(format, 1);
        TakenAddresses taken = new TakenAddresses(format);
        return (source, start) -> {
            collect(graph);
            taken.clear();
            for (int writer = 1; writer <= shape.writers(); writer++) {
                taken.addTailOf(graph.labelOf(writer));
            }
            registers[id - 1].write(graph.labelAfter(graph.traceBranch(id), id, taken.smallestFree()), source, start);
        };
    }

    @Override
    public Reader reader(int seat) {
        Objects.checkIndex(seat, shape.readers());
        PrecedenceGraph graph = new PrecedenceGraph(format, 1);
        return target -> {
            collect(graph);
            int last = graph.traceBranch();
            if (last == PrecedenceGraph.ROOT) {
                Arrays.fill(target, 0, shape.words(), 0);
            } else {
                registers[last - 1].read(seat, target);
            }
        };
    }

    @Override
    public int labelBits() {
        return format.bits;
    }

    @Override
    public int controlBits() {
        return PhysicalRegister.controlBits(shape.readers(), labelBits(), 0);
    }

    /** Figure 2. With one node for each id, a node is its id. */
    private void collect(PrecedenceGraph graph) {
        for (int writer = 1; writer <= shape.writers(); writer++) {
            PhysicalRegister register = registers[writer - 1];
            graph.put(writer, format.first(format.checked(writer, register.readHead(), register.offset)));
        }
    }
}
