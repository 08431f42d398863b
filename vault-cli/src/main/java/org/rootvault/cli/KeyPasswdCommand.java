package org.rootvault.cli;

import java.io.IOException;
import org.rootvault.cli.failure.ExitCode;
import org.rootvault.cli.password.PasswordInput;
import org.rootvault.model.KeyInfo;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "passwd",
    description = {
      "Change the password that opens the vault.",
      "Opened with a recovery key, it adds the password and removes nothing."
    },
    footer = {
      "  vault key passwd",
      "  vault key passwd --password-file old.txt --new-password-file new.txt"
    })
final class KeyPasswdCommand implements Action {
  @Mixin private NewPasswordOptions password = new NewPasswordOptions();

  @Override
  public ExitCode run(Context context) throws IOException {
    PasswordInput input = password.input(context);
    KeyInfo key = context.entrance().open().keys().changePassword(input.fresh());
    context
        .output()
        .summary(json -> json.put("id", key.id()), "the new password is key " + key.id());
    return ExitCode.DONE;
  }
}
