package io.manyword.scenarios.rmr;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.engine.rmr.ConsensusBlock;
import io.manyword.engine.rmr.Hall;
import io.manyword.engine.rmr.Locality;
import io.manyword.engine.rmr.RmrBranch;
import io.manyword.engine.rmr.Spacing;
import io.manyword.sim.Actor;
import io.manyword.sim.Fault;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Leader election and consensus on a region that forbids CAS. Even seeds run the DSM variant. */
public final class ElectionScenario implements Scenario {
    @Override
    public String name() {
        return "election";
    }

    @Override
    public String description() {
        return "Leader election and consensus without CAS, in a constant number of RMRs in all three models";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                RmrBranch.SENT_MAIL,
                RmrBranch.CONCEDED,
                RmrBranch.AWAITED_VERDICT,
                RmrBranch.TOOK_BATON,
                RmrBranch.WON_ABOVE_FIRST_LEVEL,
                RmrBranch.CONTACT_CAME_LATE,
                RmrBranch.HOST_AWAITED_GUEST,
                RmrBranch.FORWARDED_SIGNAL);
    }

    @Override
    public List<Fault> toleratedFaults() {
        return List.of(Fault.PAUSE);
    }

    @Override
    public int defaultClients() {
        return 6;
    }

    @Override
    public int defaultRuns() {
        return 20_000;
    }

    @Override
    public void run(Simulation simulation) {
        run(simulation, simulation.seed() % 2 == 0 ? Locality.DISTRIBUTED : Locality.CACHED);
    }

    static void run(Simulation simulation, Locality locality) {
        int seats = simulation.clients();
        ConsensusBlock block = new ConsensusBlock(
                simulation.region(ConsensusBlock.bytes(seats, locality, Spacing.SPREAD), Step.Kind.CAS),
                0,
                seats,
                locality,
                Spacing.SPREAD);
        Hall hall = block.hall();
        int bound = locality == Locality.CACHED ? Bounds.CACHED_ELECTION : Bounds.DISTRIBUTED_ELECTION;
        Map<Integer, Long> proposals = new HashMap<>();
        List<Long> decisions = new ArrayList<>();
        List<Integer> leaders = new ArrayList<>();
        // The election must not depend on any seat's taking part.
        int absentOdds = simulation.random().nextInt(3) == 0 ? 3 : Integer.MAX_VALUE;
        int surelyPresent = simulation.random().nextInt(seats);
        simulation.spawnAll((Actor actor) -> {
            int seat = actor.id();
            simulation.memory().placeLocally(hall.part(seat), hall.partBytes(), seat);
            if (seat == surelyPresent || actor.random().nextInt(absentOdds) != 0) {
                ConsensusBlock.Proposer proposer = block.proposer(seat, Bounds.waiting(simulation, locality, 0));
                long value = actor.random().nextLong();
                proposals.put(seat, value);
                decisions.add(Bounds.within(
                        () -> bound,
                        locality,
                        actor,
                        () -> actor.measure(locality.name(), () -> proposer.propose(value))));
                if (proposer.leads()) {
                    leaders.add(seat);
                }
            }
        });
        simulation.run();

        assertThat(leaders).containsExactly(block.leader());
        long chosen = proposals.get(block.leader());
        assertThat(decisions).hasSize(proposals.size()).containsOnly(chosen);
        // The next holder of the leader's seat is not the leader, and cannot change the decision.
        ConsensusBlock.Proposer successor = block.proposer(block.leader(), simulation.waitForWrite());
        assertThat(successor.propose(~chosen)).isEqualTo(chosen);
        assertThat(successor.leads()).isFalse();
        assertThat(proposals.keySet()).noneMatch(hall::isEngaged);
    }
}
