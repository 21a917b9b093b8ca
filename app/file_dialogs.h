#pragma once

// The questions that come before a command about files. Each function returns the command to run,
// which is empty if the user has thought better of it.

#include <QStringList>
#include <optional>
#include <string>

class QWidget;

namespace mortise {

class Document;

struct FileDialogs {
    QWidget& parent;
    const Document& document;

    /// `command` with a file that exists.
    std::string reading(const std::string& command, const QString& title,
                        const QStringList& filters) const;
    /// `command` with a file to write. That gets the ending of the chosen filter if it has none.
    std::string writing(const std::string& command, const QString& title,
                        const QStringList& filters) const;

    std::string open() const;
    std::string import(const QStringList& filters) const;
    std::string save() const;
    std::string save_as() const;

    /// Whatever must be run so that the document can be left: a save, nothing at all if it has no
    /// unsaved edits or the user drops them, and no value if the user would rather stay.
    std::optional<std::string> before_leaving() const;
    /// A command that leaves the document, and takes -f for dropping its edits.
    std::string leaving(const std::string& command) const;
};

/// The command that adds what a file holds to the document.
std::string import_command(const std::string& path);
/// "Pipe flange" for pipe-flange.asc.
QString example_title(const QString& file_name);

} // namespace mortise
