package io.manyword.sim;

import java.util.List;

/** Runs one scenario under many schedules and faults, and stops at the first {@link Violation}. */
public final class Explorer {
    private static final String SEEDED = "--runs 1";

    private final Scenario scenario;
    private final int clients;
    private final Statistics statistics = new Statistics();

    public Explorer(Scenario scenario, int clients) {
        this.scenario = scenario;
        this.clients = clients;
    }

    public Statistics statistics() {
        return statistics;
    }

    /** Each seed draws its own workload, schedule and faults. */
    public Explorer seeded(long firstSeed, long runs) {
        for (long seed = firstSeed; seed < firstSeed + runs; seed++) {
            run(seed, Schedule.drawn(seed), FaultPlan.drawn(seed, scenario.toleratedFaults()), SEEDED, "");
        }
        return this;
    }

    /** As {@link #seeded}, but it makes every run, and then reports the first failure with the number of them. */
    public Explorer countFailures(long firstSeed, long runs) {
        Violation first = null;
        long failures = 0;
        for (long seed = firstSeed; seed < firstSeed + runs; seed++) {
            try {
                seeded(seed, 1);
            } catch (Violation violation) {
                first = first == null ? violation : first;
                failures++;
            }
        }
        if (first != null) {
            throw new Violation(
                    "%s%n%d of %d runs failed".formatted(first.getMessage(), failures, runs), first.getCause());
        }
        return this;
    }

    /** Every schedule of the seed's workload that has at most so many preemptions. */
    public Explorer exhaustive(long seed, int preemptions) {
        ExhaustiveSchedule schedule = new ExhaustiveSchedule(preemptions);
        do {
            run(seed, schedule, FaultPlan.NONE, "--exhaustive " + preemptions, "");
        } while (schedule.advance());
        return this;
    }

    /** Each tolerated fault before each step of each client, under the seed's schedule. */
    public Explorer faultAtEveryStep(long seed) {
        for (Actor victim : run(seed, Schedule.drawn(seed), FaultPlan.NONE, "--every-step", "")) {
            for (long step = 0; step < victim.steps; step++) {
                for (Fault fault : scenario.toleratedFaults()) {
                    FaultPlan plan = FaultPlan.at(victim.id(), 0, step, fault);
                    run(
                            seed,
                            Schedule.drawn(seed),
                            plan,
                            "--every-step",
                            ", " + fault + " of " + victim + " at step " + step);
                }
            }
        }
        return this;
    }

    /** Kills the first client before each of its steps, and for each of those its successor before each of its own. */
    public Explorer killTwiceAtEveryStep(long seed) {
        String options = "--every-step-twice";
        long steps =
                run(seed, Schedule.drawn(seed), FaultPlan.NONE, options, "").get(0).steps;
        for (long first = 0; first < steps; first++) {
            FaultPlan firstKill = FaultPlan.at(0, 0, first, Fault.KILL);
            for (long second = 0; ; second++) {
                FaultPlan both = firstKill.and(FaultPlan.at(0, 1, second, Fault.KILL));
                List<Actor> actors =
                        run(seed, Schedule.drawn(seed), both, options, ", kills at steps " + first + " and " + second);
                if (actors.stream().noneMatch(actor -> actor.incarnation() == 2)) {
                    break;
                }
            }
        }
        return this;
    }

    /** Fails unless the runs so far reached every branch that the scenario requires. */
    public Explorer requireBranches() {
        List<Enum<?>> missed = scenario.requiredBranches().stream()
                .filter(branch -> statistics.timesReached(branch) == 0)
                .toList();
        if (!missed.isEmpty()) {
            throw new Violation(
                    scenario.name() + " never reached " + missed + " in " + statistics.runs() + " runs", null);
        }
        return this;
    }

    private List<Actor> run(long seed, Schedule schedule, FaultPlan faults, String options, String detail) {
        statistics.countRun();
        try (Simulation simulation = new Simulation(seed, clients, schedule, faults, statistics)) {
            if (!options.equals(SEEDED)) {
                simulation.focus().neverHurry();
            }
            try {
                scenario.run(simulation);
            } catch (RuntimeException | AssertionError | StackOverflowError e) {
                throw new Violation(
                        "%s failed with seed %d%s%n%s%s%nReplay: tests/simulate %s --seed %d --clients %d %s"
                                .formatted(
                                        scenario.name(),
                                        seed,
                                        detail,
                                        simulation.trace(),
                                        e,
                                        scenario.name(),
                                        seed,
                                        clients,
                                        options),
                        e);
            }
            return simulation.actors();
        }
    }
}
