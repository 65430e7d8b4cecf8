package io.manyword.scenarios.views;

import io.manyword.scenarios.views.ViewShapesScenario.Branch;
import io.manyword.sim.Fault;
import io.manyword.sim.Scenario;
import io.manyword.sim.Simulation;
import java.util.List;

/** {@link ViewShapesScenario}, small enough for a kill before every step. The seed chooses a clear, an alter or a drop. */
public final class ViewChangeScenario implements Scenario {
    @Override
    public String name() {
        return "view-change";
    }

    @Override
    public String description() {
        return "One view and one commit beside a clear, an alter or a drop, for the every-step mode";
    }

    @Override
    public List<Enum<?>> requiredBranches() {
        return List.of(Branch.values());
    }

    @Override
    public List<Fault> toleratedFaults() {
        return List.of(Fault.KILL);
    }

    @Override
    public int defaultClients() {
        return 2;
    }

    @Override
    public int defaultRuns() {
        return 36;
    }

    @Override
    public void run(Simulation simulation) {
        new ViewShapesScenario.Run(simulation, true).run();
    }
}
