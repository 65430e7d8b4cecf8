package io.manyword.scenarios.multiwriter;

import io.manyword.engine.multiwriter.MultiWriterBlock;
import io.manyword.engine.multiwriter.Shape;
import io.manyword.sim.Simulation;
import java.util.Arrays;
import java.util.List;

/**
 * Prints label bits and the worst count of physical operations, beside the paper's formulas, for w writers and two
 * readers: {@code tests/run-class io.manyword.scenarios.multiwriter.Costs}.
 */
public final class Costs {
    static final int READERS = 2;
    static final List<Integer> WRITERS = List.of(2, 4, 8, 16, 32, 64);

    /** @param write in physical operations, as is {@code read} */
    record Cost(int labelBits, int write, int read, long writeSteps, long readSteps, long bytes) {}

    private Costs() {}

    public static void main(String[] arguments) {
        heading("Sequential", "3 log w", "w + 1", "w");
        WRITERS.forEach(w -> print(Protocol.SEQUENTIAL, w, 3 * log(w), w + 1, w));
        heading("(1,n)", "6 log w", "w + 3", "3w");
        WRITERS.forEach(w -> print(Protocol.ONE_TO_MANY, w, 6 * log(w), w + 3, 3 * w));
        heading("(1,1)", "15 log n", "5n", "5n");
        WRITERS.forEach(
                w -> print(Protocol.ONE_TO_ONE, w, 15 * log(w + READERS), 5 * (w + READERS), 5 * (w + READERS)));
        printControlBits();
    }

    private static void printControlBits() {
        System.out.printf(
                "%n| w = 8: r | (1,n) label bits | (1,n) control bits | (1,1) label bits | (1,1) control bits |%n|%s%n",
                "---|".repeat(5));
        for (int readers : List.of(1, 2, 8, 64)) {
            Shape shape = new Shape(8, readers, 1);
            try (Simulation simulation = Simulation.scripted(1)) {
                MultiWriterBlock many = Protocol.ONE_TO_MANY.block(simulation.region(0), shape);
                MultiWriterBlock one = Protocol.ONE_TO_ONE.block(simulation.region(0), shape);
                System.out.printf(
                        "| %d | %d | %d | %d | %d |%n",
                        readers, many.labelBits(), many.controlBits(), one.labelBits(), one.controlBits());
            }
        }
    }

    static Cost measure(Protocol protocol, int writers) {
        Shape shape = new Shape(writers, READERS, 1);
        try (Simulation simulation = Simulation.scripted(1)) {
            Workload workload = new Workload(simulation, protocol, shape);
            simulation.spawn(actor -> takeTurns(workload)).runAlone();
            workload.checkAtEnd();
            return new Cost(
                    workload.labelBits(),
                    workload.worstWrite,
                    workload.worstRead,
                    simulation.statistics().cost("write").worst().steps(),
                    simulation.statistics().cost("read").worst().steps(),
                    protocol.bytes(shape));
        }
    }

    /** Each participant makes one operation in turn, up the ids and down again, twice. */
    private static void takeTurns(Workload workload) {
        Workload.Holder[] holders = new Workload.Holder[workload.seats()];
        Arrays.setAll(holders, workload::take);
        for (int turn = 0; turn < 4 * holders.length; turn++) {
            int seat = turn % holders.length;
            holders[turn / holders.length % 2 == 0 ? seat : holders.length - 1 - seat].operate();
        }
    }

    static double log(int count) {
        return Math.log(count) / Math.log(2);
    }

    private static void heading(String protocol, String bits, String write, String read) {
        System.out.printf(
                "%n| %s: w | Label bits | %s | Write | %s | Read | %s | Write steps | Read steps | Bytes |%n|%s%n",
                protocol, bits, write, read, "---|".repeat(10));
    }

    private static void print(Protocol protocol, int writers, double bits, int write, int read) {
        Cost cost = measure(protocol, writers);
        System.out.printf(
                "| %d | %d | %d | %d | %d | %d | %d | %d | %d | %d |%n",
                writers,
                cost.labelBits(),
                Math.round(bits),
                cost.write(),
                write,
                cost.read(),
                read,
                cost.writeSteps(),
                cost.readSteps(),
                cost.bytes());
    }
}
