package io.manyword.scenarios.rmr;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.rmr.EcasInternals;
import io.manyword.engine.rmr.Locality;
import io.manyword.sim.Simulation;
import java.util.SplittableRandom;

/** Random operations on a word, over so few values that they recur. */
final class WordWorkload {
    /** The primitives that a run uses beside reads and writes. */
    enum Mix {
        CAS,
        LLSC,
        BOTH
    }

    /** More clients than this overlap too much for the linearizability checker. */
    private static final int MAX_CHECKED_CLIENTS = 6;

    private static final long[] VALUES = {0, -1, Long.MIN_VALUE, 0x0123_4567_89ab_cdefL};

    private WordWorkload() {}

    static void run(Simulation simulation, Locality locality) {
        run(simulation, locality, Mix.values()[simulation.random().nextInt(3)]);
    }

    static void run(Simulation simulation, Locality locality, Mix mix) {
        if (simulation.clients() > MAX_CHECKED_CLIENTS && simulation.random().nextBoolean()) {
            count(simulation, locality, mix);
            return;
        }
        boolean sleepy = simulation.random().nextBoolean();
        SimulatedWord word = new SimulatedWord(simulation, locality, sleepy);
        int values = 2 + simulation.random().nextInt(VALUES.length - 1);
        int writesInTen = simulation.random().nextInt(6);
        int operations = simulation.clients() > MAX_CHECKED_CLIENTS ? 4 : (sleepy ? 32 : 8);
        if (simulation.random().nextBoolean()) {
            EcasInternals.focusOnInstalling(simulation.focus(), word.block);
        }
        simulation.spawnAll(actor -> {
            SimulatedWord.Holder holder = word.new Holder(actor.id());
            for (int i = 0; i < operations; i++) {
                operate(holder, actor.random(), mix, values, writesInTen);
            }
        });
        simulation.run();
        word.new Holder(0).read();
        if (simulation.clients() <= MAX_CHECKED_CLIENTS) {
            word.history.checkLinearizable();
        }
    }

    private static void operate(
            SimulatedWord.Holder holder, SplittableRandom random, Mix mix, int values, int writesInTen) {
        long value = VALUES[random.nextInt(values)];
        if (random.nextInt(16) == 0) {
            holder.handOver();
        }
        if (random.nextInt(10) < writesInTen) {
            holder.write(value);
        } else if (random.nextInt(6) == 0) {
            holder.read();
        } else if (mix == Mix.CAS || (mix == Mix.BOTH && random.nextBoolean())) {
            holder.compareAndExchange(random.nextBoolean() ? holder.read() : VALUES[random.nextInt(values)], value);
        } else {
            if (random.nextInt(4) != 0) {
                holder.loadLinked();
            }
            if (random.nextInt(4) == 0) {
                holder.validate();
            }
            if (random.nextInt(6) != 0) {
                holder.storeConditional(value);
            }
        }
    }

    /** A check that scales: each success must have found another count, and none may be lost. */
    private static void count(Simulation simulation, Locality locality, Mix mix) {
        SimulatedWord word = new SimulatedWord(simulation, locality);
        long[] successes = {0};
        simulation.spawnAll(actor -> {
            SimulatedWord.Holder holder = word.new Holder(actor.id());
            for (int i = 0; i < 6; i++) {
                boolean swaps =
                        mix == Mix.CAS || (mix == Mix.BOTH && actor.random().nextBoolean());
                long seen = swaps ? holder.read() : holder.loadLinked();
                if (swaps ? holder.compareAndExchange(seen, seen + 1) == seen : holder.storeConditional(seen + 1)) {
                    successes[0]++;
                }
            }
        });
        simulation.run();
        assertThat(word.new Holder(0).read()).isPositive().isEqualTo(successes[0]);
    }
}
