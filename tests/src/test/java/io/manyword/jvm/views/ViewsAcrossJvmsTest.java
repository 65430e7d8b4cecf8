package io.manyword.jvm.views;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Client;
import io.manyword.Layout;
import io.manyword.LongField;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.Table;
import io.manyword.jvm.ChildJvm;
import io.manyword.jvm.Parent;
import io.manyword.jvm.Patience;
import io.manyword.memory.Access;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class ViewsAcrossJvmsTest {
    private static final Layout ACCOUNT = Layout.parse("balance:long");
    private static final LongField BALANCE = ACCOUNT.longField("balance");

    /** Their values alone would not fit the viewer's heap. */
    private static final int ROWS = 2_200_000;

    private static final int CHANGED = 1_000;

    @TempDir
    Path directory;

    /** Opens a view, and sums in it whenever it is asked. */
    static final class Viewer {
        public static void main(String[] arguments) {
            Store store = Store.open(
                    Path.of(arguments[0]), StoreOptions.defaults().readOnly(Boolean.parseBoolean(arguments[1])));
            Table accounts = store.table("accounts");
            store.view(tx -> {
                Parent.say("viewing");
                while (Parent.readLine() != null) {
                    long sum = 0;
                    for (long row = 0; row < ROWS; row++) {
                        sum += tx.row(accounts, row).get(BALANCE);
                    }
                    Parent.say(sum);
                }
                return null;
            });
        }
    }

    @ParameterizedTest(name = "read-only: {0}")
    @ValueSource(booleans = {false, true})
    void aPausedViewerKeepsItsInstantAndADeadOneCostsNothing(boolean readOnly) {
        Path path = directory.resolve("bank.mw");
        try (Store store = Store.open(path);
                Client client = store.connect()) {
            Table accounts = store.table("accounts", ACCOUNT, ROWS);
            raise(client, accounts);
            List<String> command = new ArrayList<>(List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java").toString()));
            command.addAll(ChildJvm.options(Access.VAR_HANDLE));
            command.addAll(List.of("-Xmx16m", "-cp", System.getProperty("java.class.path"), Viewer.class.getName()));
            command.addAll(List.of(path.toString(), String.valueOf(readOnly)));
            try (ChildJvm viewer = ChildJvm.start(command)) {
                viewer.expect("viewing");
                viewer.pause();
                raise(client, accounts);
                viewer.resume();
                assertThat(viewer.ask("sum")).isEqualTo(String.valueOf(CHANGED));
                assertThat(store.status().openViews()).isPositive();
                viewer.kill();
                Patience.until(
                        "the dead viewer's view has ended", () -> store.status().openViews() == 0);
            }
        }
    }

    private static void raise(Client client, Table accounts) {
        for (long i = 0; i < CHANGED; i++) {
            client.transact((tx, row) -> tx.row(accounts, row).add(BALANCE, 1), i * (ROWS / CHANGED));
        }
    }
}
