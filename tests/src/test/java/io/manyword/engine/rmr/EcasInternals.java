package io.manyword.engine.rmr;

import io.manyword.sim.Focus;
import io.manyword.sim.Simulation;
import io.manyword.sim.Step;
import java.util.List;

/** Lets tests aim at, and check, the words that say which block of an ECAS object is current. */
public final class EcasInternals {
    private EcasInternals() {}

    /** Points the schedules at the installing of blocks, which few of a run's steps take part in. */
    public static void focusOnInstalling(Focus focus, EcasBlock layout) {
        installedWords(layout).forEach(focus::addKeyWord);
    }

    /** Fails the run if a late write puts an older block back, even if a newer one hides it from every reader. */
    public static void checkBlocksAreInstalledInOrder(Simulation simulation, EcasBlock layout) {
        for (long word : installedWords(layout)) {
            long[] installed = {Ticket.INITIAL};
            simulation.watchWrites(step -> {
                if (step.is(Step.Kind.WRITE, word)) {
                    if (Ticket.newer(installed[0], step.value()) != step.value()) {
                        throw new AssertionError(
                                "Ticket %x is installed after %x".formatted(step.value(), installed[0]));
                    }
                    installed[0] = step.value();
                }
            });
        }
    }

    private static List<Long> installedWords(EcasBlock layout) {
        return List.of(layout.installedByOthers(), layout.installedByDesignated());
    }
}
