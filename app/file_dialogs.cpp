#include "mortise/app/file_dialogs.h"

#include "mortise/io/database_file.h"
#include "mortise/widgets/theme.h"
#include "mortise/widgets/workbench.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>

namespace mortise {
namespace {

/// Empty if the user cancels.
std::string ask_for_file(QFileDialog& dialog) {
    dialog.resize(760, 460);
    return dialog.exec() == QDialog::Accepted ? dialog.selectedFiles().front().toStdString() : "";
}

std::string existing_file(const FileDialogs& ask, const QString& title,
                          const QStringList& filters) {
    QFileDialog dialog(&ask.parent, title, QFileInfo(to_qt(ask.document.path())).path());
    dialog.setNameFilters(filters + QStringList("All files (*)"));
    dialog.setFileMode(QFileDialog::ExistingFile);
    return ask_for_file(dialog);
}

std::string with_file(const std::string& command, const std::string& path) {
    return path.empty() ? path : command_on(command, {path});
}

} // namespace

std::string import_command(const std::string& path) {
    return with_file(has_database_ending(path) ? "dbconcat" : "import", path);
}

QString example_title(const QString& file_name) {
    return with_capital(QFileInfo(file_name).baseName().replace('-', ' ').replace('_', ' '));
}

std::string FileDialogs::reading(const std::string& command, const QString& title,
                                 const QStringList& filters) const {
    return with_file(command, existing_file(*this, title, filters));
}

std::string FileDialogs::import(const QStringList& filters) const {
    QStringList patterns;
    for (const QString& filter : filters) patterns << filter.section('(', -1).chopped(1);
    const QStringList known("All that can be imported (" + patterns.join(' ') + ')');
    return import_command(existing_file(*this, "Import", known + filters));
}

std::string FileDialogs::writing(const std::string& command, const QString& title,
                                 const QStringList& filters) const {
    const QFileInfo current(to_qt(document.path()));
    QFileDialog dialog(&parent, title, current.path());
    dialog.setNameFilters(filters);
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    const auto use_ending = [&dialog](const QString& filter) {
        dialog.setDefaultSuffix(filter.section("*.", -1).chopped(1));
    };
    QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, use_ending);
    use_ending(filters.front());
    dialog.selectFile(document.path().empty() ? "untitled" : current.baseName());
    return with_file(command, ask_for_file(dialog));
}

std::string FileDialogs::open() const {
    const std::string command = reading("opendb", "Open",
                                        {"Models (*.g *.asc *.stp *.step *.p21 *.igs *.iges)",
                                         "BRL-CAD databases (*.g *.asc)",
                                         "STEP (*.stp *.step *.p21)", "IGES (*.igs *.iges)"});
    return command.empty() ? command : leaving(command);
}

std::string FileDialogs::save() const {
    return document.path().empty() ? save_as() : "save";
}

std::string FileDialogs::save_as() const {
    // The dialog has asked already whether to replace a file.
    return writing("save -f", "Save As", {"BRL-CAD database (*.g)", "Tcl text (*.asc)"});
}

std::optional<std::string> FileDialogs::before_leaving() const {
    if (!document.modified()) return "";
    const QString name = QFileInfo(to_qt(document.path())).fileName();
    QMessageBox box(QMessageBox::NoIcon, "Unsaved Edits",
                    "Save the edits of " + (name.isEmpty() ? "this model" : name) + " first?",
                    QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel, &parent);
    box.setTextFormat(Qt::PlainText);
    box.button(QMessageBox::Discard)->setText("&Don't Save");
    box.setDefaultButton(QMessageBox::Save);
    const int answer = box.exec();
    if (answer == QMessageBox::Discard) return "";
    const std::string command = answer == QMessageBox::Save ? save() : "";
    return command.empty() ? std::nullopt : std::optional(command);
}

std::string FileDialogs::leaving(const std::string& command) const {
    const std::optional<std::string> first = before_leaving();
    if (!first) return {};
    if (!first->empty()) return *first + "; " + command;
    return document.modified() ? command + " -f" : command;
}

} // namespace mortise
