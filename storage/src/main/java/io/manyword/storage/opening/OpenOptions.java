package io.manyword.storage.opening;

import io.manyword.engine.rows.Limits;
import io.manyword.engine.rows.Tactics;
import io.manyword.memory.Liveness;
import io.manyword.storage.catalog.Kinds;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.views.ViewSite;
import io.manyword.storage.views.Views;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.agrona.concurrent.IdleStrategy;
import org.jspecify.annotations.Nullable;

/**
 * How one opener wants its store.
 *
 * @param askedLimits zero where the opener takes what there is
 * @param journalDirectory null if the opener names none
 * @param backOff makes each client's way to wait
 */
public record OpenOptions(
        Kinds kinds,
        boolean isReadOnly,
        boolean mayCreate,
        boolean preTouches,
        boolean allowsNetworkFileSystem,
        Limits askedLimits,
        @Nullable Path journalDirectory,
        Journal.Settings journalSettings,
        Supplier<? extends IdleStrategy> backOff,
        long maxViewBytes,
        Tactics tactics) {
    public static final int UNSET = 0;

    public static final Limits DEFAULT_LIMITS = new Limits(64, Limits.MAX_WRITTEN_ROWS, Limits.MAX_READ_ROWS);

    /** The limits that are asked for, and for the others those given. */
    public Limits limitsOr(Limits otherwise) {
        return new Limits(
                or(askedLimits.slots(), otherwise.slots()),
                or(askedLimits.writtenRows(), otherwise.writtenRows()),
                or(askedLimits.readRows(), otherwise.readRows()));
    }

    /** The locks are null for a read-only opener. */
    public Views.Rules viewRules(ViewSite site, @Nullable Liveness locks, int session) {
        return new Views.Rules(site, locks, session, tactics, maxViewBytes);
    }

    Limits limitsOfNewStore() {
        return limitsOr(DEFAULT_LIMITS);
    }

    void checkSatisfiedBy(String store, Limits stored) {
        String raise = "raise it first with Store.raiseLimits or \"manyword limits\"";
        checkSatisfied(store, "clientSlots", askedLimits.slots(), stored.slots(), "create a new store");
        checkSatisfied(store, "maxWrittenRows", askedLimits.writtenRows(), stored.writtenRows(), raise);
        checkSatisfied(store, "maxReadRows", askedLimits.readRows(), stored.readRows(), raise);
    }

    private static int or(int asked, int otherwise) {
        return asked == UNSET ? otherwise : asked;
    }

    private static void checkSatisfied(String store, String option, int asked, int stored, String remedy) {
        if (asked > stored) {
            throw StorageException.mismatch(store + " has " + option + " " + stored + ", but " + asked
                    + " was asked for. Ask for no more than that, or " + remedy + ".");
        }
    }
}
