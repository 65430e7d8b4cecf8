package io.manyword.replication.node;

import static io.manyword.replication.LocalGroup.balance;
import static io.manyword.replication.LocalGroup.set;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.manyword.InvalidStoreException;
import io.manyword.NotPrimaryException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.internal.Internals;
import io.manyword.kinds.KindList;
import io.manyword.replication.ToyGroup;
import io.manyword.replication.wire.Peer;
import io.manyword.storage.file.Session;
import io.manyword.storage.journal.Directory;
import io.manyword.storage.journal.DiskDirectory;
import io.manyword.storage.recovery.Replacement;
import io.manyword.storage.replica.Audit;
import io.manyword.storage.replica.CopyFile;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.agrona.CloseHelper;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A node dies before each change that a rebuild makes to its journal, and then starts again. With {@code -Dmanyword.stride=1},
 * every step meets every aftermath; otherwise they take turns at every fifth step.
 */
class ReplacementTest {
    private enum Aftermath {
        APPLICATION_STAYS_OPEN,
        APPLICATION_OPENS_FIRST,
        STORE_FILE_IS_LOST
    }

    private static final class Killed extends Error {
        private static final long serialVersionUID = 1;
    }

    private static final Set<String> CHANGES = Set.of("create", "write", "link", "delete");
    private static final int STRIDE = Integer.getInteger("manyword.stride", 5);

    @TempDir
    Path directory;

    private final List<Store> applications = new ArrayList<>();
    private int changesLeft;

    /** Its store has another salt, so it is replaced twice, the first time by a blank one. */
    @Test
    void nodeThatIsKilledAtAnyStepFinishesTheRebuildWhenItStarts() throws Exception {
        try (ToyGroup group = new ToyGroup(directory, "source")) {
            set(group.store("source"), 0, 7);
            CopyFile copy = group.copyOf("source");
            Audit.Sums sums = group.sums("source");
            int kills = 0;
            for (boolean killed = true; killed; kills++) {
                int step = STRIDE == 1 ? kills / Aftermath.values().length : kills * STRIDE;
                Aftermath aftermath = Aftermath.values()[kills % Aftermath.values().length];
                String id = "step-" + step + "-" + aftermath;
                killed = rebuild(group, id, copy, step, aftermath);
                try (LocalStore local =
                        new LocalStore(NodeParts.setup(directory.resolve(id), Peer.parse("b=127.0.0.1:1")), 2)) {
                    assertThat(new Audit(local.member().store).sums.join())
                            .as(id)
                            .isEqualTo(sums);
                    assertThat(local.member().ledger().isFounded()).as(id).isTrue();
                    assertThatThrownBy(() -> set(local.store(), 0, 8)).as(id).isInstanceOf(NotPrimaryException.class);
                    assertThat(Store.verify(group.path(id), StoreOptions.defaults()))
                            .as(id)
                            .isEmpty();
                }
                assertThat(directory.resolve(id).resolve("arrived.copy")).doesNotExist();
                CloseHelper.quietCloseAll(applications);
                applications.clear();
            }
            assertThat(kills).isGreaterThan(Aftermath.values().length);
        }
    }

    /** Returns whether the step came. */
    private boolean rebuild(ToyGroup group, String id, CopyFile copy, int step, Aftermath aftermath)
            throws IOException {
        group.add(id, 2);
        group.member(id).condemn();
        if (aftermath == Aftermath.APPLICATION_STAYS_OPEN) {
            applications.add(group.open(id));
        }
        Path store = group.path(id).toRealPath();
        DiskDirectory journal = new DiskDirectory(group.journal(id), store);
        CopyFile arrived = new CopyFile(Files.copy(copy.path(), store.resolveSibling("arrived.copy")));
        changesLeft = step;
        boolean killed = false;
        try {
            arrived.install(
                    new Replacement(store, mortal(Directory.class, journal), journal.permissions(), KindList.ALL));
        } catch (Killed expected) {
            killed = true;
        }
        Path unclosed = Files.copy(store, store.resolveSibling("unclosed"));
        group.stop(id);
        if (aftermath == Aftermath.STORE_FILE_IS_LOST) {
            Files.delete(store);
        } else if (aftermath == Aftermath.APPLICATION_OPENS_FIRST) {
            // Neither a kill nor a power cut closes the file.
            Files.move(unclosed, store, StandardCopyOption.REPLACE_EXISTING);
            openAsApplication(group, id);
        }
        return killed;
    }

    /** It finds the old store or the new one, and can write neither. A file that was not in use is refused, not recovered. */
    private void openAsApplication(ToyGroup group, String id) throws IOException {
        boolean wasInUse = Session.readFrom(group.path(id)).isInUse();
        Store application;
        try {
            application = group.open(id);
        } catch (InvalidStoreException refused) {
            assertThat(wasInUse).as(id).isFalse();
            assertThat(refused).hasMessageContaining("does not end where");
            return;
        }
        applications.add(application);
        assertThatThrownBy(() -> set(application, 0, 8)).as(id).isInstanceOf(NotPrimaryException.class);
        if (Internals.storageOf(application).contents.catalog.find("accounts") != null) {
            assertThat(balance(application, 0)).as(id).isEqualTo(7);
        }
    }

    /** Once it has died it changes nothing more, so no code that tidies up gets anywhere. */
    private <T> T mortal(Class<T> type, T real) {
        return type.cast(
                Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                    if (CHANGES.contains(method.getName()) && changesLeft-- <= 0) {
                        throw new Killed();
                    }
                    try {
                        Object result = method.invoke(real, arguments);
                        return result instanceof Directory.File file ? mortal(Directory.File.class, file) : result;
                    } catch (InvocationTargetException e) {
                        throw e.getCause();
                    }
                }));
    }
}
