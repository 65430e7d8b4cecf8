package io.manyword.engine.views;

import io.manyword.sim.Simulation;
import io.manyword.sim.Step;

/** Lets tests reach the words through which writers pass saved values to a viewer. */
public final class ViewInternals {
    private ViewInternals() {}

    /**
     * Gives the first place so many chunks, names them in traces, and points the schedules at their owners and tails. The run
     * fails if one of them goes back to an earlier view.
     */
    public static void watchChunks(Simulation simulation, ViewTable table, int count) {
        table.holders();
        ViewPlace place = table.prepare(0);
        for (int number = 0; number < count; number++) {
            long chunk = place.chunks.allocate(number);
            simulation.memory().label(chunk, Chunks.BYTES, "chunk" + number);
            simulation.focus().addKeyWord(chunk);
            simulation.focus().addKeyWord(chunk + Chunks.TAIL);
            simulation.watchWrites(step -> {
                if (step.is(Step.Kind.CAS, chunk)
                        && Chunks.idOfOwner(step.value()) < Chunks.idOfOwner(step.expected())) {
                    throw new AssertionError("A late writer took the chunk at " + chunk + " from a later view");
                }
            });
        }
    }
}
