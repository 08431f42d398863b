package org.rootvault.cli;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.time.Duration;
import java.util.Map;
import org.rootvault.Vault;
import org.rootvault.VaultFileSystems;
import org.rootvault.model.Progress;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "mount",
    description = {
      "Show the vault in an empty folder, read-only, until Ctrl-C.",
      "Listing and stat cost no access. It needs FUSE."
    },
    footer = {"  mkdir browse && vault mount browse", "  vault mount browse --refresh 10m"})
final class MountCommand implements Action {
  @Parameters(index = "0", paramLabel = "FOLDER", description = "An empty local folder.")
  private String name = "";

  @Option(
      names = "--refresh",
      paramLabel = "TIME",
      converter = DurationConverter.class,
      description = "How long other devices' changes may go unseen. Default: 1m.")
  private Duration refresh = Duration.ofMinutes(1);

  @Override
  public ExitCode run(Context context) throws IOException {
    MountPoint point = MountPoint.of(context.host().expandedPath(name));
    Fuse fuse = Fuse.load();
    MountPoint.requireSystemSupport();
    Messages messages = context.messages();
    // A bar for each batch that some program reads would say nothing.
    Progress waits =
        new Progress() {
          @Override
          public void waiting() {
            messages.waiting();
          }
        };
    Vault vault = context.entrance().open(refresh).reportingTo(waits);
    // Local state may just have been created inside it.
    point.requireEmpty();
    try (FileSystem files = VaultFileSystems.of(vault, Map.of("readOnly", true))) {
      MountedFiles mounted = new MountedFiles(files, refresh, messages);
      messages.clearProgress();
      fuse.serve(
          mounted, point, () -> messages.note("mounted on " + point + "; Ctrl-C unmounts it"));
      long bytes = mounted.bytesRead();
      context.output().setPayload(bytes);
      context
          .output()
          .summary(
              json ->
                  json.put("folder", point.toString())
                      .put("bytes", bytes)
                      .put("failures", mounted.failures()),
              "unmounted " + point + " after reading " + Words.size(bytes));
      return mounted.outcome();
    }
  }
}
