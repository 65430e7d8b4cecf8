package io.manyword.engine.views;

import io.manyword.sim.Simulation;

/** Lets tests reach the words through which writers pass saved values to a viewer. */
public final class ViewInternals {
    private ViewInternals() {}

    /** Gives the first place so many chunks, names them in traces, and points the schedules at their owners and tails. */
    public static void showChunks(Simulation simulation, ViewTable table, int count) {
        table.holders();
        ViewPlace place = table.prepare(0);
        for (int number = 0; number < count; number++) {
            long chunk = place.chunks.allocate(number);
            simulation.memory().label(chunk, Chunks.BYTES, "chunk" + number);
            simulation.focus().addKeyWord(chunk);
            simulation.focus().addKeyWord(chunk + Chunks.TAIL);
        }
    }
}
