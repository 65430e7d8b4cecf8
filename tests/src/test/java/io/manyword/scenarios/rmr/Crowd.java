package io.manyword.scenarios.rmr;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.rmr.ConsensusBlock;
import io.manyword.engine.rmr.Ecas;
import io.manyword.engine.rmr.EcasBlock;
import io.manyword.engine.rmr.Locality;
import io.manyword.engine.rmr.RmrBranch;
import io.manyword.engine.rmr.Spacing;
import io.manyword.memory.Region;
import io.manyword.sim.Actor;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The worst schedules for the waits of the cache-coherent algorithms. One client waits early for another that is
 * paused. The rest then arrive one at a time, and the waiter looks again after each of their writes.
 */
enum Crowd {
    /** It found the door shut, and waits for mail or a leader. */
    LEADER(Bounds.CACHED_ELECTION) {
        @Override
        void play(Stage stage) {
            stage.startElection();
            writes(stage.holder, TO_SHUT_DOOR);
            stage.waiter.runAlone();
            stage.crowdWrites(stage.crowd, TO_ARRIVE);
        }
    },

    /** It has had mail, and waits for a baton while all the others mail it too. */
    BATON(Bounds.CACHED_ELECTION) {
        @Override
        void play(Stage stage) {
            stage.startElection();
            stage.crowd.forEach(Crowd::passDoor);
            writes(stage.holder, TO_SHUT_DOOR);
            stage.waiter.runAlone();
            writes(stage.holder, 1);
            stage.waiter.runAlone();
            stage.crowdWrites(stage.crowd, 2);
            stage.assertReached(RmrBranch.SENT_MAIL, stage.crowd.size());
        }
    },

    /** It has had mail, and waits for the verdict of the candidate. */
    VERDICT(Bounds.CACHED_ELECTION) {
        @Override
        void play(Stage stage) {
            stage.startElection();
            Actor sender = stage.crowd.get(0);
            passDoor(sender);
            writes(stage.holder, TO_SHUT_DOOR + 1);
            stage.waiter.runAlone();
            writes(sender, 2);
            stage.waiter.runAlone();
            stage.assertReached(RmrBranch.AWAITED_VERDICT, 1);
            stage.crowdWrites(stage.crowd.subList(1, stage.crowd.size()), TO_ARRIVE);
        }
    },

    /** A read waits for the installer, which is changing the block in place. */
    CHANGE_IN_PLACE(Bounds.READ) {
        @Override
        void play(Stage stage) {
            stage.startWord(Stage.HOLDER);
            writes(stage.holder, TO_BEGIN_CHANGE);
            stage.waiter.runAlone();
            stage.assertReached(RmrBranch.AWAITED_CHANGE_IN_PLACE, 1);
            stage.crowdWrites(stage.crowd, TO_SEE_BLOCK);
        }
    },

    /** The installer found its block seen, and waits for a visitor to finish. It then replaces the block. */
    VISITOR(Bounds.CACHED_WORD / 2) {
        @Override
        void play(Stage stage) {
            stage.startWord(Stage.WAITER);
            writes(stage.holder, TO_SEE_BLOCK);
            stage.waiter.runAlone();
            stage.assertReached(RmrBranch.AWAITED_VISITOR, 1);
            stage.crowdWrites(stage.crowd, TO_SEE_BLOCK);
        }
    };

    static final List<Integer> SIZES = List.of(8, 16, 32, 64);

    /** A proposer writes its value, that it is engaged, the last arrival, and the door. */
    private static final int TO_ARRIVE = 3;

    private static final int TO_SHUT_DOOR = 4;

    /** A visitor writes its request, its hazard, that it is engaged, and that it has seen the block. */
    private static final int TO_SEE_BLOCK = 4;

    /** The installer writes that it is engaged, and that it is changing the block. */
    private static final int TO_BEGIN_CHANGE = 2;

    /** The most RMRs that the waiter's call may incur. */
    final int bound;

    Crowd(int bound) {
        this.bound = bound;
    }

    abstract void play(Stage stage);

    /** The RMRs of the waiter's whole call, in the worse of the two cache-coherent models. */
    long costToWaiter(int clients, Spacing spacing) {
        try (Simulation simulation = Simulation.scripted(clients)) {
            Stage stage = new Stage(simulation, spacing);
            play(stage);
            assertThat(stage.waiter.isDone()).as("the wait ended early").isFalse();
            stage.holder.runAlone();
            stage.waiter.runAlone();
            if (!stage.waiter.isDone()) {
                simulation.run();
            }
            return Bounds.remote(stage.waiter.counts(), Locality.CACHED);
        }
    }

    /** Runs until just after that many more writes. */
    private static void writes(Actor actor, int count) {
        for (int write = 0; write < count; write++) {
            actor.runUntilAfter(step -> step.kind() == Step.Kind.WRITE);
        }
    }

    private static void passDoor(Actor actor) {
        writes(actor, TO_ARRIVE);
        actor.runSteps(1);
    }

    static final class Stage {
        static final int HOLDER = 0;
        static final int WAITER = 1;

        private final Simulation simulation;
        private final Spacing spacing;
        private Actor holder;
        private Actor waiter;
        private List<Actor> crowd;

        Stage(Simulation simulation, Spacing spacing) {
            this.simulation = simulation;
            this.spacing = spacing;
        }

        void startElection() {
            int seats = simulation.clients();
            Region region = simulation.region(ConsensusBlock.bytes(seats, Locality.CACHED, spacing), Step.Kind.CAS);
            ConsensusBlock block = new ConsensusBlock(region, 0, seats, Locality.CACHED, spacing);
            simulation.spawnAll(actor ->
                    block.proposer(actor.id(), simulation.waitForWrite()).propose(actor.id()));
            cast();
        }

        /** The installer of the current block writes, and everybody else reads. */
        void startWord(int installer) {
            int seats = simulation.clients();
            Region region = simulation.region(EcasBlock.bytes(seats, Locality.CACHED, spacing), Step.Kind.CAS);
            EcasBlock block = new EcasBlock(region, 0, seats, Locality.CACHED, spacing);
            List<Ecas> participants = IntStream.range(0, seats)
                    .mapToObj(seat -> block.participant(seat, simulation.waitForWrite()))
                    .toList();
            participants.get(installer).write(1);
            participants.get(installer).read();
            simulation.spawnAll(actor -> {
                if (actor.id() == installer) {
                    participants.get(installer).write(2);
                } else {
                    participants.get(actor.id()).read();
                }
            });
            cast();
        }

        void crowdWrites(List<Actor> arrivals, int count) {
            for (Actor actor : arrivals) {
                for (int write = 0; write < count; write++) {
                    writes(actor, 1);
                    waiter.runAlone();
                }
            }
        }

        void assertReached(RmrBranch branch, int times) {
            assertThat(simulation.statistics().timesReached(branch))
                    .as("%s", branch)
                    .isGreaterThanOrEqualTo(times);
        }

        private void cast() {
            List<Actor> actors = simulation.actors();
            holder = actors.get(HOLDER);
            waiter = actors.get(WAITER);
            crowd = actors.subList(WAITER + 1, actors.size());
        }
    }
}
