package io.manyword.scenarios.index;

import io.manyword.engine.rows.RowBranch;
import io.manyword.kinds.index.IndexBuilder;
import io.manyword.sim.Actor;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;
import java.util.SplittableRandom;

/** An index comes and goes while writers run. Those hold handles on the table that are older than it. */
public final class IndexBuildScenario implements Scenario {
    private static final int MAX_PROGRAMS = 24;

    @Override
    public String name() {
        return "index-build";
    }

    @Override
    public String description() {
        return "Two clients build and drop an index, while others write, scan it and take a snapshot";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(
                IndexBuilder.Branch.RESUMED_BUILD,
                IndexWorkload.Ending.BUILD_REFUSED,
                IndexWorkload.Ending.COMMIT_REFUSED,
                IndexWorkload.Ending.SCANNED_DROPPED_INDEX,
                RowBranch.MISSED_EPOCH,
                RowBranch.PRESERVED,
                RowBranch.TOOK_OVER_OPERATION);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 150;
    }

    @Override
    public void run(Simulation simulation) {
        SplittableRandom random = simulation.random();
        boolean indexed = random.nextInt(3) == 0;
        IndexWorkload workload = new IndexWorkload(simulation, 12, indexed);
        simulation.boundStepsWithoutProgress(300_000L * simulation.clients());
        // The writers stop a few programs after the builders, whose calls are much longer than theirs.
        int[] builders = {2};
        int[] afterwards = {2 * simulation.clients()};
        simulation.spawnAll(actor -> workload.write(actor, MAX_PROGRAMS, () -> builders[0] > 0 || afterwards[0]-- > 0));
        simulation.spawn(actor -> workload.read(actor, MAX_PROGRAMS, () -> builders[0] > 0));
        Actor builder = simulation.spawn(actor -> {
            if (indexed) {
                workload.drop(actor);
            }
            workload.build(actor);
            builders[0]--;
        });
        int role = random.nextInt(4);
        simulation
                .spawn(actor -> {
                    rival(workload, actor, role);
                    builders[0]--;
                })
                .pauseFor(random.nextInt(20_000));
        if (!indexed && random.nextInt(3) == 0) {
            // Chance alone seldom stops a builder between its last note and its end.
            while (!workload.hasProgress()) {
                builder.runSteps(10);
            }
            builder.pauseFor(random.nextInt(40_000));
        }
        simulation.run();
        workload.checkAtEnd();
    }

    private static void rival(IndexWorkload workload, Actor actor, int role) {
        switch (role) {
            case 0 -> workload.build(actor);
            case 1 -> workload.snapshot(actor);
            default -> workload.drop(actor);
        }
    }
}
