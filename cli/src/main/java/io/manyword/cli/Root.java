package io.manyword.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ScopeType;

/** The command without its subcommands, which inherit these settings. */
@Command(
        name = "manyword",
        description = "Atomic updates of many words at once, between processes, in a memory-mapped file.",
        scope = ScopeType.INHERIT,
        mixinStandardHelpOptions = true,
        versionProvider = Root.Version.class,
        sortOptions = false,
        synopsisSubcommandLabel = "COMMAND",
        exitCodeListHeading = "%nExit codes:%n",
        exitCodeList = {"0:Success.", "1:The work or its check failed.", "2:The arguments or the input are wrong."},
        footerHeading = "%nExamples:%n",
        footer = {"  manyword demo", "  manyword demo --help"})
class Root {
    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() throws IOException {
            try (InputStream in = Objects.requireNonNull(Root.class.getResourceAsStream("version.txt"))) {
                return new String[] {"manyword " + new String(in.readAllBytes(), StandardCharsets.UTF_8).strip()};
            }
        }
    }
}
