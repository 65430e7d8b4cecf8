package io.manyword.jvm.life;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.Set;
import java.util.logging.Logger;
import org.junit.jupiter.api.Test;

/** Random sequences of open, commit, sync, kill, exit, reboot, copy, move and deletion. See {@link Life}. */
final class LifeTest {
    private static final int STEPS = 60;

    /** {@code LifeTest FIRST_SEED LIVES [real]}. It tells the story of each life that fails, and keeps its files. */
    public static void main(String[] arguments) throws IOException {
        Set<Cause> causes = EnumSet.noneOf(Cause.class);
        int lives = Integer.parseInt(arguments[1]);
        int failed = 0;
        for (int i = 0; i < lives; i++) {
            try {
                causes.addAll(live(Long.parseLong(arguments[0]) + i, 1, STEPS, arguments.length > 2));
            } catch (AssertionError e) {
                System.out.println(e.getMessage() + "\n");
                failed++;
            }
        }
        System.out.println(failed + " of " + lives + " lives failed. The others met these refusals: " + causes);
        System.exit(failed == 0 ? 0 : 1);
    }

    @Test
    void storeHasEveryPromisedCommitOrRefusesWithTheTrueCause() throws IOException {
        assertThat(live(0, 10, STEPS, false))
                .contains(
                        Cause.NO_FILE,
                        Cause.NEEDS_RECOVERY,
                        Cause.MAY_BE_TORN,
                        Cause.JOURNAL_GONE,
                        Cause.LOCK_FILE_LOST);
    }

    @Test
    void soItDoesWithRealKillsAndExits() throws IOException {
        live(100, 2, 20, true);
    }

    private static Set<Cause> live(long firstSeed, int lives, int steps, boolean realProcesses) throws IOException {
        Set<Cause> causes = EnumSet.noneOf(Cause.class);
        Logger log = Logger.getLogger("io.manyword");
        log.setUseParentHandlers(false);
        try {
            for (long seed = firstSeed; seed < firstSeed + lives; seed++) {
                Path directory = Files.createTempDirectory("manyword-life").toRealPath();
                causes.addAll(new Life(directory, seed, realProcesses).live(steps));
                Disk.deleteTree(directory);
            }
        } finally {
            log.setUseParentHandlers(true);
        }
        return causes;
    }
}
